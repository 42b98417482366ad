package dev.backchain.workload.edges;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** A sample of rows that has been split into columns. */
record Cells(List<List<String>> rows) {
    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d++([.,]\\d*+)?|\\.\\d++)([eE][-+]?\\d++)?");
    private static final Set<String> ARROWS = Set.of("->", "-->", "=>", "--", "<-", "<--", "<->", "\u2192", "\u2190");

    Cells(List<Row> rows, Separator separator) {
        this(rows.stream().map(row -> separator.split(row.text())).toList());
    }

    static boolean isNumber(String cell) {
        return NUMBER.matcher(cell).matches();
    }

    static boolean isArrow(String cell) {
        return cell.length() <= 3 && ARROWS.contains(cell);
    }

    int size() {
        return rows.size();
    }

    /** The width of the first row. */
    int width() {
        return rows.isEmpty() ? 0 : rows.get(0).size();
    }

    /** A column's cells, from the rows that reach it. */
    List<String> column(int column) {
        return rows.stream()
                .filter(row -> column < row.size())
                .map(row -> row.get(column))
                .toList();
    }

    Set<String> values(int column) {
        return new HashSet<>(column(column));
    }

    /** How many different values occur in both columns. */
    long shared(int one, int other) {
        return values(one).stream().filter(values(other)::contains).count();
    }

    boolean hasOnlyNumbers(int column) {
        List<String> cells = column(column);
        return !cells.isEmpty() && cells.stream().allMatch(Cells::isNumber);
    }
}
