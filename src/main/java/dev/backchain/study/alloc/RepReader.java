package dev.backchain.study.alloc;

import dev.backchain.config.InputException;
import dev.backchain.text.Numbers;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.StringTokenizer;
import java.util.regex.Pattern;

/** Reads {@code .rep} files, the trace format of Bryant and O'Hallaron's malloc lab. */
public final class RepReader {
    private static final int MAX_HEADER_LINES = 4;
    private static final Pattern HEADER = Pattern.compile("[-+]?\\d+(\\.\\d*)?");
    private static final Pattern HUGE = Pattern.compile("[1-9]\\d{18,}");

    private final TextInput input;
    private final TraceBuilder trace = new TraceBuilder();
    private int headerLinesLeft = MAX_HEADER_LINES;

    private RepReader(TextInput input) {
        this.input = input;
    }

    public static MallocTrace read(TextInput input) {
        RepReader reader = new RepReader(input);
        for (String line = input.readLine(); line != null; line = input.readLine()) {
            try {
                reader.accept(words(line));
            } catch (InputException mistake) {
                throw input.error(String.valueOf(mistake.getMessage()));
            }
        }
        if (reader.headerLinesLeft == MAX_HEADER_LINES) {
            throw input.error("the file is empty; a malloc trace has lines such as 'a 0 48' and 'f 0'");
        }
        return reader.trace.build(input.name());
    }

    private static List<String> words(String line) {
        int comment = line.indexOf('#');
        StringTokenizer tokens = new StringTokenizer(comment < 0 ? line : line.substring(0, comment));
        List<String> words = new ArrayList<>(3);
        while (tokens.hasMoreTokens()) {
            words.add(tokens.nextToken());
        }
        return words;
    }

    private void accept(List<String> words) {
        if (words.isEmpty()) {
            return;
        }
        if (headerLinesLeft > 0
                && words.size() == 1
                && HEADER.matcher(words.get(0)).matches()) {
            headerLinesLeft--;
            return;
        }
        headerLinesLeft = 0;
        switch (words.get(0).toLowerCase(Locale.ROOT)) {
            case "a" -> trace.allocate(id(words, 0), size(words));
            case "r" -> trace.reallocate(id(words, 0), size(words));
            case "f" -> free(words);
            default ->
                throw new InputException("unknown operation " + Suggest.quote(words.get(0))
                        + "; a line is 'a ID BYTES', 'r ID BYTES' or 'f ID'");
        }
    }

    private void free(List<String> words) {
        long id = id(words, -1);
        expectEnd(words, 2);
        if (trace.knows(id)) {
            trace.free(id);
        } else if (id != -1) {
            trace.warn(input, "id " + id + " was never allocated, so its free is skipped");
        }
    }

    private static long id(List<String> words, long min) {
        if (words.size() < 2) {
            throw new InputException("the id is missing");
        }
        return Numbers.parse("the id", words.get(1), min, Long.MAX_VALUE);
    }

    private static long size(List<String> words) {
        if (words.size() < 3) {
            throw new InputException("the size is missing; write '" + words.get(0) + " ID BYTES'");
        }
        expectEnd(words, 3);
        String size = words.get(2);
        // Programs do ask for SIZE_MAX. That is a request that fails, not a mistake in the file.
        boolean huge = size.length() > 18 && HUGE.matcher(size).matches();
        return huge ? Long.MAX_VALUE : Numbers.parse("the size", size, 0, Long.MAX_VALUE);
    }

    private static void expectEnd(List<String> words, int count) {
        if (words.size() > count) {
            throw new InputException("unexpected " + Suggest.quote(words.get(count)) + " at the end of the line");
        }
    }
}
