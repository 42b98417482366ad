package dev.backchain.workload.edges;

import java.util.List;
import java.util.Optional;

/**
 * What the user has said about a file of rows and columns. The reader works out whatever is left empty.
 *
 * @param formatIsCertain whether the user has named the format, so that no other needs to be suggested
 * @param columns the source's and the target's column, each by name or by number from 1; or none
 * @param header whether the first row is something other than an edge
 * @param comments whether {@code #} and {@code %} can start a comment
 */
public record TableOptions(
        boolean formatIsCertain,
        List<String> columns,
        Optional<Boolean> header,
        Optional<Separator> separator,
        Optional<Boolean> comments) {
    /** Leaves everything to the reader. */
    public static final TableOptions NONE =
            new TableOptions(false, List.of(), Optional.empty(), Optional.empty(), Optional.empty());
}
