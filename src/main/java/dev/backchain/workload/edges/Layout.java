package dev.backchain.workload.edges;

import dev.backchain.text.Suggest;
import java.util.List;

/**
 * Where an edge list's ids are. Columns count from 0.
 *
 * @param names the header's cells, if there is a header
 * @param lastLineAbove the last line that is a title, a count or the header; or 0
 * @param columnsAreKnown whether the user or the header chose the columns, and not just their position
 * @param counts the numbers that stand above the edges, if any
 * @param body the first rows below all that
 */
record Layout(
        Separator separator,
        int source,
        int target,
        List<String> names,
        long lastLineAbove,
        boolean columnsAreKnown,
        List<Long> counts,
        List<Row> body) {
    List<String> split(String text) {
        return separator.split(text);
    }

    Cells cells() {
        return new Cells(body, separator);
    }

    int lastColumn() {
        return Math.max(source, target);
    }

    boolean hasIds(List<String> fields) {
        return fields.size() > lastColumn()
                && !fields.get(source).isEmpty()
                && !fields.get(target).isEmpty();
    }

    boolean hasNumbers(List<String> fields) {
        return hasIds(fields) && Cells.isNumber(fields.get(source)) && Cells.isNumber(fields.get(target));
    }

    /** Such as {@code from column 2 ('src') to column 3 ('dst')}. */
    String describe() {
        return "from " + describe(source) + " to " + describe(target);
    }

    String describe(int column) {
        boolean named = column < names.size() && !names.get(column).isEmpty();
        return "column " + (column + 1) + (named ? " (" + Suggest.quote(names.get(column)) + ")" : "");
    }
}
