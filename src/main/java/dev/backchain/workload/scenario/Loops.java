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
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Keeps the lines from a {@code repeat} to its {@code end}, and then unrolls them. */
final class Loops {
    static final int MAX_STATEMENTS = 1_000_000;
    static final int MAX_CHARS = 64_000_000;
    static final int MAX_DEPTH = 16;

    private static final long MAX_NUMBER = 1_000_000_000_000_000L;
    private static final String NAME = "\\p{L}[\\p{L}\\p{N}_]*+";
    private static final Pattern BRACES = Pattern.compile("\\{([^{}]*+)}");
    private static final Pattern EXPRESSION = Pattern.compile(" *+(" + NAME + ") *+(?:([-+]) *+(\\d{1,15}) *+)?");

    /** Takes the unrolled lines, in order. */
    interface Reader {
        void read(WrittenLine line, String text, String round);
    }

    /** Gives the value of {@code {nodes}} or of a parameter. */
    interface Constants {
        Optional<String> valueOf(String name);
    }

    private sealed interface Part {}

    /** The counter of the loop with that name, plus a constant. If no loop has the name, it is only the constant. */
    private record Expression(String name, long constant) {
        long evaluate(Map<String, Long> counters) {
            return counters.getOrDefault(name, 0L) + constant;
        }
    }

    /** A line whose text is split at its braces. One expression stands between each two pieces. */
    private record Template(WrittenLine line, List<String> pieces, List<Expression> expressions) implements Part {
        String evaluate(Map<String, Long> counters) {
            StringBuilder text = new StringBuilder(pieces.get(0));
            for (int i = 0; i < expressions.size(); i++) {
                text.append(expressions.get(i).evaluate(counters)).append(pieces.get(i + 1));
            }
            return text.toString();
        }
    }

    private record Loop(int line, String name, Expression first, Expression last, List<Part> body) implements Part {}

    private final Deque<Loop> open = new ArrayDeque<>();
    private final Constants constants;
    private long statements;
    private long chars;

    Loops(Constants constants) {
        this.constants = constants;
    }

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

    /** Forgets the open loops, and starts counting towards the limits again. */
    void clear() {
        open.clear();
        statements = 0;
        chars = 0;
    }

    /** Opens a loop. {@code words} is the rest of the line after {@code repeat}. */
    void begin(int line, WordCursor words) {
        String name = words.atEnd() ? "" : words.name("a name");
        String[] range = (words.atEnd() ? "" : words.rest("a range")).split("\\.\\.|\u2026", -1);
        if (!name.matches(NAME) || range.length != 2) {
            throw new InputException("a loop needs a name and a range, as in 'repeat i 1..10'");
        }
        if (names().contains(name)) {
            throw new InputException("a loop around this one is already called " + Suggest.quote(name));
        }
        if (open.size() == MAX_DEPTH) {
            throw new InputException("loops may nest at most " + MAX_DEPTH + " deep");
        }
        Expression first = bound(range[0].strip());
        Expression last = bound(range[1].strip());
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
        List<Expression> expressions = new ArrayList<>();
        String text = BRACES.matcher(line.text())
                .replaceAll(braces ->
                        Matcher.quoteReplacement(textOf(braces.group(1).strip()).orElse(braces.group())));
        int from = 0;
        for (Matcher braces = BRACES.matcher(text); braces.find(); from = braces.end()) {
            pieces.add(text.substring(from, braces.start()));
            expressions.add(expression(braces));
        }
        pieces.add(text.substring(from));
        open.getLast().body().add(new Template(line, pieces, expressions));
    }

    /**
     * Ends the innermost loop. If it is also the outermost, its size is checked and the reader gets the unrolled lines.
     */
    void end(Reader reader) {
        Loop loop = open.removeLast();
        if (open.isEmpty()) {
            checkSize(loop, new LinkedHashMap<>());
            unroll(loop, new LinkedHashMap<>(), reader);
        }
    }

    /**
     * A loop or a round with no statements counts as one statement, so that a huge empty range also meets the limit.
     */
    private void checkSize(Loop loop, Map<String, Long> counters) {
        long first = loop.first().evaluate(counters);
        long last = loop.last().evaluate(counters);
        if (first > last || loop.body().isEmpty()) {
            addToSize(Math.max(1, last - first + 1), 0);
            return;
        }
        for (long number = first; number <= last; number++) {
            counters.put(loop.name(), number);
            for (Part part : loop.body()) {
                if (part instanceof Template template) {
                    addToSize(1, template.line().text().length());
                } else {
                    checkSize((Loop) part, counters);
                }
            }
        }
        counters.remove(loop.name());
    }

    private void addToSize(long moreStatements, int moreChars) {
        statements += moreStatements;
        chars += moreChars;
        if (statements > MAX_STATEMENTS || chars > MAX_CHARS) {
            throw new InputException("the loops make more than the limit of "
                    + (chars > MAX_CHARS ? MAX_CHARS + " characters" : MAX_STATEMENTS + " statements"));
        }
    }

    private static void unroll(Loop loop, Map<String, Long> counters, Reader reader) {
        long last = loop.last().evaluate(counters);
        for (long number = loop.first().evaluate(counters); number <= last; number++) {
            counters.put(loop.name(), number);
            String round = counters.entrySet().stream()
                    .map(each -> each.getKey() + " = " + each.getValue())
                    .collect(Collectors.joining(", "));
            for (Part part : loop.body()) {
                if (part instanceof Template template) {
                    reader.read(template.line(), template.evaluate(counters), round);
                } else {
                    unroll((Loop) part, counters, reader);
                }
            }
        }
        counters.remove(loop.name());
    }

    private Expression bound(String text) {
        Matcher braces = BRACES.matcher(text);
        return braces.matches()
                ? expression(braces)
                : new Expression("", Numbers.parse("each end of a range", text, -MAX_NUMBER, MAX_NUMBER));
    }

    private Expression expression(Matcher braces) {
        Matcher expression = EXPRESSION.matcher(braces.group(1));
        String name = expression.matches() ? expression.group(1) : "";
        Optional<String> value = textOf(name);
        if (value.isEmpty() && !names().contains(name)) {
            throw new InputException(Suggest.quote(braces.group()) + " is not "
                    + (open.isEmpty()
                            ? "{nodes}, and has no value"
                            : "the number of a loop around it; write "
                                    + "{i}, {i+1} or {i-1}"
                                            .replace("i", open.getLast().name()))
                    + (name.isEmpty()
                            ? ""
                            : (open.isEmpty() ? "; give one with --param " : ", or give it a value with --param ")
                                    + name + "=N"));
        }
        long offset = expression.group(2) == null ? 0 : Long.parseLong(expression.group(2) + expression.group(3));
        return value.map(text -> new Expression(
                        braces.group(), Numbers.parse("--param " + name, text, -MAX_NUMBER, MAX_NUMBER) + offset))
                .orElseGet(() -> new Expression(name, offset));
    }

    /** A loop's counter hides a constant of its name. */
    private Optional<String> textOf(String name) {
        return name.matches(NAME) && !names().contains(name) ? constants.valueOf(name) : Optional.empty();
    }

    private List<String> names() {
        return open.stream().map(Loop::name).toList();
    }
}
