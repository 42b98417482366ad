package dev.backchain.workload.edges;

import java.util.List;
import java.util.stream.IntStream;

/** Tells whether rows that were given as an edge list look like an adjacency matrix. */
final class MatrixLook {
    /** Two columns are an edge list, whatever is in them. */
    private static final int MIN_SIZE = 3;

    /** An edge list with weights and times may be square by chance, up to this size. */
    private static final int MAX_CHANCE_SIZE = 4;

    private MatrixLook() {}

    /** A square of zeros and ones, or a square of numbers whose rows have the names of its columns. */
    static boolean isCertain(Cells cells, List<String> names, boolean isWholeFile) {
        if (isSquare(cells, isWholeFile) && hasOnlyZerosAndOnes(cells)) {
            return true;
        }
        List<List<String>> rows = cells.rows();
        List<String> top = names.isEmpty() && !rows.isEmpty() ? rows.get(0) : names;
        List<List<String>> body = rows.subList(names.isEmpty() && !rows.isEmpty() ? 1 : 0, rows.size());
        if (body.size() < MIN_SIZE || body.size() > top.size() || (isWholeFile && body.size() + 1 < top.size())) {
            return false;
        }
        return IntStream.rangeClosed(0, 1)
                .anyMatch(corner -> body.size() + corner <= top.size()
                        && IntStream.range(0, body.size())
                                .allMatch(row -> isLabelled(body.get(row), top.get(row + corner))));
    }

    private static boolean isLabelled(List<String> row, String label) {
        return !row.isEmpty()
                && row.get(0).equals(label)
                && row.stream().skip(1).allMatch(cell -> cell.isEmpty() || Cells.isNumber(cell));
    }

    /** Only zeros and ones, or a square of weights. */
    static boolean isLikely(Cells cells, boolean isWholeFile) {
        if (cells.size() < MIN_SIZE || cells.width() < MIN_SIZE) {
            return false;
        }
        return hasOnlyZerosAndOnes(cells)
                || (isSquare(cells, isWholeFile)
                        && cells.rows().stream().flatMap(List::stream).allMatch(Cells::isNumber)
                        && (cells.width() > MAX_CHANCE_SIZE
                                || IntStream.range(0, cells.size())
                                        .allMatch(at ->
                                                isZero(cells.rows().get(at).get(at)))));
    }

    private static boolean isSquare(Cells cells, boolean isWholeFile) {
        return cells.width() >= MIN_SIZE
                && (isWholeFile ? cells.size() == cells.width() : cells.size() <= cells.width())
                && cells.rows().stream().allMatch(row -> row.size() == cells.width());
    }

    private static boolean hasOnlyZerosAndOnes(Cells cells) {
        return cells.rows().stream()
                .flatMap(List::stream)
                .allMatch(cell -> Cells.isNumber(cell) && (isZero(cell) || value(cell) == 1));
    }

    static boolean isZero(String number) {
        return number.equals("0") || value(number) == 0;
    }

    private static double value(String number) {
        return Double.parseDouble(number.replace(',', '.'));
    }
}
