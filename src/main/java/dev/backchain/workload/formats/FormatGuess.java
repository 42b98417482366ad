package dev.backchain.workload.formats;

import dev.backchain.workload.input.InputFile;
import dev.backchain.workload.input.InputKind;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/** Chooses a file's format. Content that announces its format decides, and then the suffix. */
public final class FormatGuess {
    private static final Pattern METIS_COUNTS = Pattern.compile("[1-9]\\d{0,17} +\\d+( +[01]{1,3}( +\\d+)?)?");
    private static final Pattern VERTEX_AND_COLON = Pattern.compile("\\d+:[\\d ,]*|[^\\s,;:]+ ?:( .*)?");

    private FormatGuess() {}

    /**
     * The format, or nothing for a file of another or an unknown kind.
     *
     * @param graphIsExpected whether a flag was given that applies only to graph files
     * @param tableIsExpected whether a flag was given that applies only to rows and columns
     */
    public static Optional<GraphFormat> of(InputFile file, boolean graphIsExpected, boolean tableIsExpected) {
        return byContent(file.kind()).or(() -> bySuffix(file)).or(() -> {
            boolean isTable = tableIsExpected
                    || switch (file.kind()) {
                        case EDGES -> true;
                        case COLUMNS -> graphIsExpected || !suffix(file).equals("trace");
                        case UNKNOWN -> graphIsExpected;
                        default -> false;
                    };
            if (isTable) {
                return Optional.of(hasColons(file.firstLines()) ? GraphFormat.ADJACENCY : GraphFormat.EDGES);
            }
            return file.kind() == InputKind.TRACE ? Optional.of(GraphFormat.TRACE) : Optional.empty();
        });
    }

    private static Optional<GraphFormat> byContent(InputKind kind) {
        return Optional.ofNullable(
                switch (kind) {
                    case HPROF -> GraphFormat.HPROF;
                    case V8 -> GraphFormat.V8;
                    case DOT -> GraphFormat.DOT;
                    case GML -> GraphFormat.GML;
                    case GRAPHML -> GraphFormat.GRAPHML;
                    case GEXF -> GraphFormat.GEXF;
                    case DIMACS -> GraphFormat.DIMACS;
                    case MATRIX_MARKET -> GraphFormat.MTX;
                    default -> null;
                });
    }

    private static Optional<GraphFormat> bySuffix(InputFile file) {
        return GraphFormat.named(suffix(file))
                .flatMap(format -> Optional.ofNullable(
                        switch (format) {
                            case EDGES, ADJACENCY, SIF, MATRIX -> format;
                            // Without its banner, Matrix Market is an edge list below a line of counts.
                            case MTX -> GraphFormat.EDGES;
                            case METIS -> suffix(file).equals("metis") || mayBeMetis(file.firstLines()) ? format : null;
                            case HPROF, TRACE -> null;
                            // The content is not of this format. Its reader says why, unless the file is plainly
                            // something else.
                            default ->
                                file.kind() == InputKind.UNKNOWN
                                                || (file.kind() == InputKind.COLUMNS && format != GraphFormat.DIMACS)
                                        ? format
                                        : null;
                        }));
    }

    private static String suffix(InputFile file) {
        String name = file.name().toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
        return name.contains(".") ? name.substring(name.lastIndexOf('.') + 1) : "";
    }

    /** Edge lists are called {@code .graph} too. Their rows all have one width, and their first row counts nothing. */
    private static boolean mayBeMetis(List<String> lines) {
        if (lines.isEmpty() || !METIS_COUNTS.matcher(lines.get(0)).matches()) {
            return false;
        }
        boolean oneWidth = lines.stream()
                        .map(line -> line.split(" +", -1).length)
                        .distinct()
                        .count()
                == 1;
        return !oneWidth
                || Long.parseLong(lines.get(0).substring(0, lines.get(0).indexOf(' '))) >= lines.size() - 1;
    }

    private static boolean hasColons(List<String> lines) {
        return !lines.isEmpty() && lines.stream().allMatch(VERTEX_AND_COLON.asMatchPredicate());
    }
}
