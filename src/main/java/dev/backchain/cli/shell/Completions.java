package dev.backchain.cli.shell;

import dev.backchain.workload.scenario.ScenarioParser;
import dev.backchain.workload.scenario.Syntax;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** The words that may come next on a line. */
record Completions(Collection<String> labels, int nodes) {
    List<String> after(List<String> words) {
        if (words.isEmpty()) {
            return concat(statements(), Help.COMMANDS);
        }
        String first = words.get(0).toLowerCase(Locale.ROOT);
        if (first.equals("help")) {
            return words.size() == 1 ? Help.topics() : List.of();
        }
        return inStatement(words);
    }

    private List<String> inStatement(List<String> words) {
        if (words.isEmpty()) {
            return statements();
        }
        List<String> rest = words.subList(1, words.size());
        if (words.get(0).endsWith(":")) {
            return rest.isEmpty() ? keywords("N:", true) : inStatement(rest);
        }
        Syntax syntax = Syntax.of(words.get(0).substring(words.get(0).indexOf(':') + 1));
        return syntax == null ? List.of() : arguments(syntax, rest);
    }

    private List<String> arguments(Syntax syntax, List<String> given) {
        List<String> known = List.copyOf(labels);
        return switch (syntax) {
            case TRY, START -> inStatement(given);
            case EXPECT -> expectation(given);
            case GC -> given.isEmpty() ? List.of("on", "off") : List.of();
            case SET -> given.isEmpty() ? slots() : concat(known, List.of("null"));
            case GET -> given.isEmpty() ? slots() : known;
            case CAS ->
                given.isEmpty()
                        ? concat(known, slots())
                        : given.size() > 2 ? List.of("true", "false") : concat(known, List.of("null"));
            case LOOKUP -> given.size() == 1 ? List.of("as") : List.of();
            case DROP -> known;
            case BIND -> given.size() == 1 ? known : List.of();
            case SEND -> given.isEmpty() ? known : numbers("");
            case WRITE, READ, ADD, SEARCH, WHY -> given.isEmpty() ? known : List.of();
            case HOLD, RESUME, PARTITION, LINK, RECONNECT, CRASH, EXCLUDE, RESTART -> numbers("");
            default -> List.of();
        };
    }

    private List<String> expectation(List<String> given) {
        if (given.isEmpty()) {
            return ScenarioParser.expectations();
        }
        if (given.get(0).equalsIgnoreCase("error")) {
            return given.size() == 1 ? ScenarioParser.errorKinds() : inStatement(given.subList(2, given.size()));
        }
        return given.get(0).equalsIgnoreCase("objects") ? List.of() : List.copyOf(labels);
    }

    private List<String> statements() {
        List<String> withoutNode = new ArrayList<>(keywords("N:", false));
        withoutNode.addAll(keywords("[N:]", true));
        return concat(numbers(":"), withoutNode);
    }

    private List<String> slots() {
        return labels.stream().map(label -> label + ".0").toList();
    }

    private List<String> numbers(String suffix) {
        return IntStream.rangeClosed(1, nodes).mapToObj(node -> node + suffix).toList();
    }

    private static List<String> keywords(String mark, boolean marked) {
        List<String> keywords = new ArrayList<>();
        for (Syntax syntax : Syntax.values()) {
            if (syntax.usage().contains(mark) == marked) {
                keywords.add(syntax.keyword());
            }
        }
        return keywords;
    }

    private static List<String> concat(List<String> first, List<String> second) {
        List<String> all = new ArrayList<>(first);
        all.addAll(second);
        return all;
    }
}
