package dev.backchain.workload.input;

import dev.backchain.config.InputException;
import dev.backchain.text.TextInput;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Detects the kind of a file from how it starts. The launcher script has a copy of the pattern for traces. */
final class FileSignatures {
    private static final int MAX_LINES = 40;
    private static final int MAX_LINE_LENGTH = 300;

    /** A line with more words than this is taken for prose, not for columns. */
    private static final int MAX_WORDS = 4;

    private record Signature(InputKind kind, Pattern pattern) {
        Signature(InputKind kind, String regex) {
            this(kind, Pattern.compile(regex, Pattern.DOTALL));
        }
    }

    private static final List<Signature> FIRST_BYTES = List.of(
            new Signature(InputKind.HPROF, "JAVA "),
            new Signature(InputKind.OPENJ9, "..portable heap dump|// Version: [^\\n]*(J9|IBM|JRE)"),
            new Signature(InputKind.V8, ".{0,3}\\s*\\{\\s*\"snapshot\"\\s*:"),
            new Signature(InputKind.EVENTS, "\\{[^\\n]{0,40}\"backchain-events\""),
            new Signature(InputKind.HEAPTRACK, "v \\p{XDigit}{5,6}( \\p{XDigit})?\\r?\\n[xXI] "));

    /** The first line that matches one of these decides. */
    private static final List<Signature> LINES = List.of(
            new Signature(InputKind.MTRACE, "= Start$|(@ .* )?[-+<>] 0x\\p{XDigit}+( 0x\\p{XDigit}+)?$"),
            new Signature(InputKind.TRACE, "(?i)[-+a-z] *(?=(.* )?T-?\\d)([a-z#]-?\\d+ +)+[a-z#]-?\\d"),
            new Signature(
                    InputKind.SCENARIO,
                    "(?i)(\\d+|\\{[^}]+}) *: *[a-z]+ |settle$|expect (live|freed) |transport (sim|netty|process)$|nodes \\d+$"),
            new Signature(InputKind.CLUSTER, "\"?(version|nodes|heap|transport|allocator|collector)\"? *:( |$)"),
            new Signature(
                    InputKind.GRAPH_MARKUP,
                    "(?i)(<\\?xml[^>]*> *)?<(graphml|gexf)|\\*vertices|(strict )?(di)?graph( [^ ]+)? *[\\[{]"));

    private static final Pattern REP_LINE = Pattern.compile("(?i)[-+]?[\\d.]+|[ar] +\\d+ +\\d+|f +-?\\d+");
    private static final Pattern EDGE =
            Pattern.compile("(?i)\"?\\d+\"?[ ,;]+\"?\\d+\"?([ ,;]|$)|\"?source\"?[ ,;]+\"?target");

    private FileSignatures() {}

    static InputKind kindOf(String name, byte[] head, boolean isWholeFile) {
        String start = new String(head, 0, Math.min(head.length, MAX_LINE_LENGTH), StandardCharsets.ISO_8859_1);
        InputKind kind = firstMatch(FIRST_BYTES, List.of(start));
        if (kind != InputKind.UNKNOWN) {
            return kind;
        }
        // heaptrack now packs its files with zstd, which cannot be unpacked here, so the file's name must decide.
        if (start.startsWith("(\u00b5/\u00fd") && name.contains("heaptrack")) {
            return InputKind.HEAPTRACK;
        }
        List<String> lines = lines(head, isWholeFile);
        kind = firstMatch(LINES, lines);
        return kind != InputKind.UNKNOWN || lines.isEmpty() ? kind : byColumns(lines);
    }

    private static InputKind firstMatch(List<Signature> signatures, List<String> lines) {
        return lines.stream()
                .flatMap(line -> signatures.stream()
                        .filter(signature -> signature.pattern.matcher(line).lookingAt()))
                .map(Signature::kind)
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
        long rows = lines.stream().filter(FileSignatures::hasColumns).count();
        return 2 * rows > lines.size() ? InputKind.COLUMNS : InputKind.UNKNOWN;
    }

    private static boolean hasColumns(String line) {
        int words = line.split(" +").length;
        return !line.startsWith("{")
                && !line.startsWith("<")
                && (line.matches(".*([,;{]|  ).*") || (words >= 2 && words <= MAX_WORDS));
    }

    /** The first lines that are not empty, without their comments. A binary file has none. */
    private static List<String> lines(byte[] head, boolean isWholeFile) {
        List<String> lines = new ArrayList<>();
        try (TextInput input = TextInput.of("", head)) {
            for (String line = input.readLine(); line != null && lines.size() < MAX_LINES; line = input.readLine()) {
                String content = line.substring(0, Math.min(line.length(), MAX_LINE_LENGTH))
                        .replaceFirst("(^| )(%|#( |$)).*|^ *#.*", "")
                        .strip();
                if (!content.isEmpty()) {
                    lines.add(content);
                }
            }
        } catch (InputException notText) {
            return lines;
        }
        return isWholeFile || lines.size() < 2 ? lines : lines.subList(0, lines.size() - 1);
    }
}
