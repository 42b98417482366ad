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
    private static final int MAX_OPENING_LINES = 5000;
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
            new Signature(InputKind.EVENTS, "\\{[^\\n]{0,40}\"backchain-events\""),
            new Signature(InputKind.HEAPTRACK, "v \\p{XDigit}{5,6}( \\p{XDigit})?\\r?\\n[xXI] "));

    private static final String XML_PROLOG =
            "(?:\\s|<\\?.*?\\?>|<!--.*?-->|<!DOCTYPE[^>\\[]*+(?:\\[.*?])?\\s*+>)*+<(\\w++:)?";
    private static final String DOT_GAP = "(?:\\s|(?://|#)[^\\n]*+|/\\*.*?\\*/)*+";

    /** Formats that announce themselves after their comments, perhaps over several lines. */
    private static final List<Signature> OPENINGS = List.of(
            new Signature(InputKind.V8, "\\s*+\\{\\s*+\"snapshot\"\\s*+:"),
            new Signature(InputKind.JSON_GRAPH, "\\s*+[{\\[].*\"(source|multigraph|elements)\"\\s*+:"),
            new Signature(InputKind.GRAPHML, XML_PROLOG + "graphml\\b"),
            new Signature(InputKind.GEXF, XML_PROLOG + "gexf\\b"),
            new Signature(InputKind.MATRIX_MARKET, "(?i)\\s*+%++MatrixMarket"),
            new Signature(InputKind.DIMACS, "(?:\\s|[c#%][^\\n]*+)*+p[ \\t]++[a-zA-Z]++[ \\t]++\\d++[ \\t]++\\d"),
            new Signature(InputKind.GML, "(?:\\s|#[^\\n]*+|[a-zA-Z]\\w*+\\s++(?:\"[^\"]*+\"|[\\d.]++))*+graph\\s*+\\["),
            new Signature(
                    InputKind.DOT,
                    "(?i)" + DOT_GAP + "(strict\\s++)?(di)?graph\\b" + DOT_GAP
                            + "(\"(?:[^\"\\\\]|\\\\.)*+\"|[^\\s{\",;]++)?" + DOT_GAP + "\\{(?!'|}\\s*+\\S)"));

    /** The first line that matches one of these decides. */
    private static final List<Signature> LINES = List.of(
            new Signature(InputKind.MTRACE, "= Start$|(@ .* )?[-+<>] 0x\\p{XDigit}+( 0x\\p{XDigit}+)?$"),
            new Signature(InputKind.VALGRIND, "(==|--)([\\d:.]+ )?\\d+(==|--)( |$)"),
            new Signature(InputKind.TRACE, "(?i)[-+a-z] *(?=(.* )?T-?\\d)([a-z#]-?\\d+ +)+[a-z#]-?\\d"),
            new Signature(
                    InputKind.SCENARIO,
                    "(?i)(\\d+|\\{[^}]+}) *: *[a-z]+ |settle$|expect (live|freed) |transport (sim|netty|process)$|nodes \\d+$"),
            new Signature(InputKind.CLUSTER, "\"?(version|nodes|heap|transport|allocator|collector)\"? *:( |$)"),
            new Signature(InputKind.PAJEK, "(?i)\\*vertices"));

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
        List<String> text = text(head);
        kind = firstMatch(OPENINGS, List.of(String.join("\n", text)));
        if (kind != InputKind.UNKNOWN) {
            return kind;
        }
        List<String> lines = lines(text, isWholeFile);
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
        // The line has been cut, so the separator after a long id is out of sight.
        boolean startsWithLongId = line.length() >= MAX_LINE_LENGTH - 1 && (words == 1 || line.startsWith("\""));
        return !line.startsWith("{")
                && !line.startsWith("<")
                && (line.matches(".*([,;{|\u2192]|  |->).*|[-+\\d.eE ]* [-+\\d.eE]*")
                        || (words >= 2 && words <= MAX_WORDS)
                        || startsWithLongId);
    }

    /** The first lines that are not empty, without their comments. A binary file has none. */
    static List<String> firstLines(byte[] head, boolean isWholeFile) {
        return lines(text(head), isWholeFile);
    }

    private static List<String> lines(List<String> text, boolean isWholeFile) {
        List<String> lines = text.stream()
                .map(line -> line.substring(0, Math.min(line.length(), MAX_LINE_LENGTH))
                        .replaceFirst("(^| )(%|#( |$)).*|^ *#.*", "")
                        .strip())
                .filter(line -> !line.isEmpty())
                .limit(MAX_LINES)
                .toList();
        return isWholeFile || lines.size() < 2 ? lines : lines.subList(0, lines.size() - 1);
    }

    /** The lines up to the first that is not text. */
    private static List<String> text(byte[] head) {
        List<String> lines = new ArrayList<>();
        try (TextInput input = TextInput.of("", head)) {
            input.keepTabs();
            for (String line = input.readLine();
                    line != null && lines.size() < MAX_OPENING_LINES;
                    line = input.readLine()) {
                // Two spaces mark a column, wherever the tab stood.
                lines.add(line.replace("\t", "  "));
            }
        } catch (InputException notText) {
            return lines;
        }
        return lines;
    }
}
