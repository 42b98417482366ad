package dev.backchain.workload.formats;

import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import dev.backchain.workload.graph.GraphBuilder;
import dev.backchain.workload.graph.GraphLimits;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads GML, which is pairs of a key and a value. A value is a word, a string, or more pairs in square brackets.
 *
 * <p>JGraphT's importer is not used, because it drops edges between ids of more than 32 bits without a word, and rejects
 * ids that are strings and some numbers that NetworkX writes.
 */
final class GmlReader {
    private static final Set<String> KEYS = Set.of("id", "label", "name", "source", "target", "directed");
    private static final Pattern ENTITY = Pattern.compile("&(?:#(\\d{1,6})|amp|quot);");

    private final CharInput input;
    private final GraphBuilder graph;
    private boolean sawGraph;

    private GmlReader(TextInput text, GraphBuilder graph) {
        input = new CharInput(text);
        this.graph = graph;
    }

    static void read(TextInput input, GraphBuilder graph) {
        GmlReader reader = new GmlReader(input, graph);
        reader.pairs(0, false);
        if (!reader.sawGraph) {
            throw input.error("GML needs a list 'graph [ ... ]'");
        }
        graph.warnOfUndeclared();
    }

    /** Reads up to the end of a list, or at depth 0 of the file. Returns those of its values that matter here. */
    private Map<String, String> pairs(int depth, boolean isGraph) {
        long firstLine = input.line();
        if (depth > GraphLimits.MAX_DEPTH) {
            throw graph.error(firstLine, GraphLimits.TOO_DEEP);
        }
        Map<String, String> values = new HashMap<>();
        while (peek() != (depth == 0 ? CharInput.END : ']')) {
            if (peek() == CharInput.END) {
                throw graph.error(firstLine, "a '[' here is not closed");
            }
            long line = input.line();
            String key = word("a key").toLowerCase(Locale.ROOT);
            if (!Character.isLetter(key.charAt(0)) && key.charAt(0) != '_') {
                throw graph.error(line, "expected a key, not " + Suggest.quote(key));
            }
            if (peek() == '[') {
                input.next();
                list(line, key, depth + 1, isGraph);
            } else {
                String value = peek() == '"' ? string() : word("a value for " + Suggest.quote(key));
                if (KEYS.contains(key)) {
                    values.putIfAbsent(key, value);
                }
            }
        }
        input.next();
        return values;
    }

    private void list(long line, String key, int depth, boolean inGraph) {
        boolean isGraph = depth == 1 && key.equals("graph");
        if (isGraph && sawGraph) {
            throw graph.error(line, GraphFormat.SECOND_GRAPH);
        }
        sawGraph |= isGraph;
        Map<String, String> values = pairs(depth, isGraph);
        if (isGraph && values.getOrDefault("directed", "0").equals("0")) {
            graph.undirected(line);
        } else if (inGraph && key.equals("node")) {
            int vertex = graph.declare(line, required(line, values, "a node", "id"));
            String label = values.getOrDefault("label", values.get("name"));
            if (label != null) {
                graph.label(vertex, label);
            }
        } else if (inGraph && key.equals("edge")) {
            int source = graph.vertex(line, required(line, values, "an edge", "source"));
            graph.edge(line, source, graph.vertex(line, required(line, values, "an edge", "target")));
        }
    }

    private String required(long line, Map<String, String> values, String what, String key) {
        String value = values.get(key);
        if (value == null) {
            throw graph.error(line, what + " has no " + key);
        }
        return value;
    }

    /** The next character that is neither blank nor in a comment. */
    private int peek() {
        while (Character.isWhitespace(input.peek()) || input.peek() == '#') {
            if (input.next() == '#') {
                input.skipLine();
            }
        }
        return input.peek();
    }

    private String word(String wanted) {
        StringBuilder word = new StringBuilder();
        while (input.peek() != CharInput.END && " \t\n[]\"".indexOf(input.peek()) < 0) {
            word.append((char) input.next());
        }
        if (word.isEmpty()) {
            throw graph.error(
                    input.line(),
                    "expected " + wanted + ", not "
                            + (input.peek() == CharInput.END
                                    ? "the end of the file"
                                    : Suggest.quote(Character.toString(input.peek()))));
        }
        return word.toString();
    }

    private String string() {
        long firstLine = input.line();
        StringBuilder string = new StringBuilder();
        input.next();
        while (!input.skip("\"")) {
            string.append(input.nextInString(firstLine, string.length()));
        }
        return string.indexOf("&") < 0
                ? string.toString()
                : ENTITY.matcher(string)
                        .replaceAll(entity -> Matcher.quoteReplacement(
                                entity.group(1) != null
                                        ? Character.toString(Integer.parseInt(entity.group(1)))
                                        : entity.group().equals("&amp;") ? "&" : "\""));
    }
}
