package dev.backchain.workload.input;

import dev.backchain.config.InputException;
import dev.backchain.text.TextInput;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** How each kind of file starts. */
final class Signatures {
    private static final int MOST_LINES = 40;
    private static final int MOST_LINE_LENGTH = 300;

    /** A sentence has more words than an edge has columns. */
    private static final int MOST_WORDS = 4;

    private record Sign(InputKind kind, Pattern pattern) {
        Sign(InputKind kind, String regex) {
            this(kind, Pattern.compile(regex, Pattern.DOTALL));
        }
    }

    private static final List<Sign> FIRST_BYTES = List.of(
            new Sign(InputKind.HPROF, "JAVA "),
            new Sign(InputKind.OPENJ9, "..portable heap dump|// Version: [^\\n]*(J9|IBM|JRE)"),
            new Sign(InputKind.V8, ".{0,3}\\s*\\{\\s*\"snapshot\"\\s*:"),
            new Sign(InputKind.EVENTS, "\\{[^\\n]{0,40}\"backchain-events\""),
            new Sign(InputKind.HEAPTRACK, "v \\p{XDigit}{5,6}( \\p{XDigit})?\\r?\\n[xXI] "));

    /** The first line that fits one of these decides. */
    private static final List<Sign> LINES = List.of(
            new Sign(InputKind.MTRACE, "= Start$|(@ .* )?[-+<>] 0x\\p{XDigit}+( 0x\\p{XDigit}+)?$"),
            new Sign(InputKind.TRACE, "(?i)[-+a-z] *(?=(.* )?T-?\\d)([a-z#]-?\\d+ +)+[a-z#]-?\\d"),
            new Sign(
                    InputKind.SCENARIO,
                    "(?i)(\\d+|\\{[^}]+}) *: *[a-z]+ |settle$|expect (live|freed) |transport (sim|netty|process)$|nodes \\d+$"),
            new Sign(InputKind.CLUSTER, "\"?(version|nodes|heap|transport|allocator|collector)\"? *:( |$)"),
            new Sign(
                    InputKind.GRAPH_MARKUP,
                    "(?i)(<\\?xml[^>]*> *)?<(graphml|gexf)|\\*vertices|(strict )?(di)?graph( [^ ]+)? *[\\[{]"));

    private static final Pattern REP_LINE = Pattern.compile("(?i)[-+]?[\\d.]+|[ar] +\\d+ +\\d+|f +-?\\d+");
    private static final Pattern EDGE =
            Pattern.compile("(?i)\"?\\d+\"?[ ,;]+\"?\\d+\"?([ ,;]|$)|\"?source\"?[ ,;]+\"?target");

    private Signatures() {}

    static InputKind kindOf(String name, byte[] head, boolean whole) {
        String start = new String(head, 0, Math.min(head.length, MOST_LINE_LENGTH), StandardCharsets.ISO_8859_1);
        InputKind kind = firstFit(FIRST_BYTES, List.of(start));
        if (kind != InputKind.UNKNOWN) {
            return kind;
        }
        // Today's heaptrack packs with zstd, which only its file's name lets us see through.
        if (start.startsWith("(\u00b5/\u00fd") && name.contains("heaptrack")) {
            return InputKind.HEAPTRACK;
        }
        List<String> lines = lines(head, whole);
        kind = firstFit(LINES, lines);
        return kind != InputKind.UNKNOWN || lines.isEmpty() ? kind : byColumns(lines);
    }

    private static InputKind firstFit(List<Sign> signs, List<String> lines) {
        return lines.stream()
                .flatMap(line ->
                        signs.stream().filter(sign -> sign.pattern.matcher(line).lookingAt()))
                .map(Sign::kind)
                .findFirst()
                .orElse(InputKind.UNKNOWN);
    }

    private static InputKind byColumns(List<String> lines) {
        if (lines.stream().allMatch(REP_LINE.asMatchPredicate())
                && lines.stream().anyMatch(line -> line.matches("[aA] .*"))) {
            return InputKind.MALLOC;
        }
        if (lines.stream().limit(2).anyMatch(line -> EDGE.matcher(line).lookingAt())) {
            return InputKind.EDGES;
        }
        long rows = lines.stream().filter(Signatures::hasColumns).count();
        return 2 * rows > lines.size() ? InputKind.COLUMNS : InputKind.UNKNOWN;
    }

    private static boolean hasColumns(String line) {
        int words = line.split(" +").length;
        return !line.startsWith("{")
                && !line.startsWith("<")
                && (line.matches(".*([,;{]|  ).*") || (words >= 2 && words <= MOST_WORDS));
    }

    /** The first lines that say something, without their comments. What is no text has none. */
    private static List<String> lines(byte[] head, boolean whole) {
        List<String> lines = new ArrayList<>();
        try (TextInput input = TextInput.of("", head)) {
            for (String line = input.readLine(); line != null && lines.size() < MOST_LINES; line = input.readLine()) {
                String said = line.substring(0, Math.min(line.length(), MOST_LINE_LENGTH))
                        .replaceFirst("(^| )(%|#( |$)).*|^ *#.*", "")
                        .strip();
                if (!said.isEmpty()) {
                    lines.add(said);
                }
            }
        } catch (InputException notText) {
            return lines;
        }
        return whole || lines.size() < 2 ? lines : lines.subList(0, lines.size() - 1);
    }
}
