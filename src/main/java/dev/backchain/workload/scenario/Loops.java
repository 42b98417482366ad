package dev.backchain.workload.scenario;

import dev.backchain.config.InputException;
import dev.backchain.text.Numbers;
import dev.backchain.text.Suggest;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Keeps the lines from a {@code repeat} to its {@code end}, and then unrolls them. */
final class Loops {
    static final int MOST_STATEMENTS = 1_000_000;
    static final int MOST_CHARS = 64_000_000;
    static final int MOST_DEPTH = 16;

    private static final long MOST_NUMBER = 1_000_000_000_000_000L;
    private static final String NAME = "\\p{L}[\\p{L}\\p{N}_]*+";
    private static final Pattern BRACES = Pattern.compile("\\{([^{}]*+)}");
    private static final Pattern SUM = Pattern.compile(" *+(" + NAME + ") *+(?:([-+]) *+(\\d{1,15}) *+)?");

    /** Takes the unrolled lines, in order. */
    interface Reader {
        void read(WrittenLine line, String text, String round);
    }

    private sealed interface Part {}

    /** The number of the loop of that name, plus a constant. With an empty name it is the constant alone. */
    private record Sum(String name, long constant) {
        long in(Map<String, Long> numbers) {
            return numbers.getOrDefault(name, 0L) + constant;
        }
    }

    /** A sum stands between each two pieces. */
    private record Template(WrittenLine line, List<String> pieces, List<Sum> sums) implements Part {
        String in(Map<String, Long> numbers) {
            StringBuilder text = new StringBuilder(pieces.get(0));
            for (int i = 0; i < sums.size(); i++) {
                text.append(sums.get(i).in(numbers)).append(pieces.get(i + 1));
            }
            return text.toString();
        }
    }

    private record Loop(int line, String name, Sum first, Sum last, List<Part> body) implements Part {}

    private final Deque<Loop> open = new ArrayDeque<>();
    private long statements;
    private long chars;

    static String explain(String cause, String round) {
        int end = (cause + "\n").indexOf('\n');
        return round.isEmpty() ? cause : cause.substring(0, end) + " (with " + round + ")" + cause.substring(end);
    }

    int depth() {
        return open.size();
    }

    /** Where the innermost open loop starts. */
    int line() {
        return open.getLast().line();
    }

    /** Forgets the open loops, and what the earlier ones have used of the limits. */
    void clear() {
        open.clear();
        statements = 0;
        chars = 0;
    }

    /** {@code words} stand after {@code repeat}. */
    void begin(int line, WordCursor words) {
        String name = words.atEnd() ? "" : words.name("a name");
        String[] range = (words.atEnd() ? "" : words.rest("a range")).split("\\.\\.|\u2026", -1);
        if (!name.matches(NAME) || range.length != 2) {
            throw new InputException("a loop needs a name and a range, as in 'repeat i 1..10'");
        }
        if (names().contains(name)) {
            throw new InputException("a loop around this one is already called " + Suggest.quote(name));
        }
        if (open.size() == MOST_DEPTH) {
            throw new InputException("loops may nest at most " + MOST_DEPTH + " deep");
        }
        Sum first = bound(range[0].strip());
        Sum last = bound(range[1].strip());
        if (first.name().isEmpty() && last.name().isEmpty() && first.constant() > last.constant()) {
            throw new InputException("a loop counts upward; write " + last.constant() + ".." + first.constant());
        }
        Loop loop = new Loop(line, name, first, last, new ArrayList<>());
        if (!open.isEmpty()) {
            open.getLast().body().add(loop);
        }
        open.addLast(loop);
    }

    void add(WrittenLine line) {
        List<String> pieces = new ArrayList<>();
        List<Sum> sums = new ArrayList<>();
        int from = 0;
        for (Matcher braces = BRACES.matcher(line.text()); braces.find(); from = braces.end()) {
            pieces.add(line.text().substring(from, braces.start()));
            sums.add(sum(braces));
        }
        pieces.add(line.text().substring(from));
        open.getLast().body().add(new Template(line, pieces, sums));
    }

    /** Ends the innermost loop. If that is the only one, its size is checked and the reader gets its lines. */
    void end(Reader reader) {
        Loop loop = open.removeLast();
        if (open.isEmpty()) {
            measure(loop, new LinkedHashMap<>());
            unroll(loop, new LinkedHashMap<>(), reader);
        }
    }

    /** A loop or a round that plays nothing counts for one, so that no range can keep this busy. */
    private void measure(Loop loop, Map<String, Long> numbers) {
        long first = loop.first().in(numbers);
        long last = loop.last().in(numbers);
        if (first > last || loop.body().isEmpty()) {
            count(Math.max(1, last - first + 1), 0);
            return;
        }
        for (long number = first; number <= last; number++) {
            numbers.put(loop.name(), number);
            for (Part part : loop.body()) {
                if (part instanceof Template template) {
                    count(1, template.line().text().length());
                } else {
                    measure((Loop) part, numbers);
                }
            }
        }
        numbers.remove(loop.name());
    }

    private void count(long moreStatements, int moreChars) {
        statements += moreStatements;
        chars += moreChars;
        if (statements > MOST_STATEMENTS || chars > MOST_CHARS) {
            throw new InputException("the loops make more than the limit of "
                    + (chars > MOST_CHARS ? MOST_CHARS + " characters" : MOST_STATEMENTS + " statements"));
        }
    }

    private static void unroll(Loop loop, Map<String, Long> numbers, Reader reader) {
        long last = loop.last().in(numbers);
        for (long number = loop.first().in(numbers); number <= last; number++) {
            numbers.put(loop.name(), number);
            String round = numbers.entrySet().stream()
                    .map(each -> each.getKey() + " = " + each.getValue())
                    .collect(Collectors.joining(", "));
            for (Part part : loop.body()) {
                if (part instanceof Template template) {
                    reader.read(template.line(), template.in(numbers), round);
                } else {
                    unroll((Loop) part, numbers, reader);
                }
            }
        }
        numbers.remove(loop.name());
    }

    private Sum bound(String text) {
        Matcher braces = BRACES.matcher(text);
        return braces.matches() && !open.isEmpty()
                ? sum(braces)
                : new Sum("", Numbers.parse("each end of a range", text, -MOST_NUMBER, MOST_NUMBER));
    }

    private Sum sum(Matcher braces) {
        Matcher sum = SUM.matcher(braces.group(1));
        if (!sum.matches() || !names().contains(sum.group(1))) {
            throw new InputException(Suggest.quote(braces.group()) + " is not the number of a loop around it; write "
                    + "{i}, {i+1} or {i-1}".replace("i", open.getLast().name()));
        }
        return new Sum(sum.group(1), sum.group(2) == null ? 0 : Long.parseLong(sum.group(2) + sum.group(3)));
    }

    private List<String> names() {
        return open.stream().map(Loop::name).toList();
    }
}
