package dev.backchain.view.table;

import java.io.PrintWriter;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * A header and rows, printed as aligned text or as CSV.
 *
 * <p>A cell that is a {@link Number} is right-aligned in text, with its thousands grouped, and is plain in CSV. Any
 * other cell is text, and is escaped so that a spreadsheet never takes it for a formula. An empty string means no
 * value. These rules are most of the class, so a table or CSV library would save little.
 */
public final class Table {
    private static final Pattern FORMULA =
            Pattern.compile("[\\t\\r\\n]|[\\s\\p{Z}]*[=+\\-@\\uff1d\\uff0b\\uff0d\\uff20]");
    private static final Pattern NEEDS_QUOTES = Pattern.compile("[\",;\\t\\r\\n]");
    private static final Pattern CONTROL = Pattern.compile("\\p{Cc}");

    private final List<List<?>> lines = new ArrayList<>();
    private final int columns;

    public Table(String... header) {
        this(Arrays.asList(header));
    }

    public Table(List<String> header) {
        columns = header.size();
        lines.add(List.copyOf(header));
    }

    /** A figure with so many decimals, or no value if it is not finite. */
    public static Object decimal(double value, int decimals) {
        return Double.isFinite(value) ? new BigDecimal(String.format(Locale.ROOT, "%." + decimals + "f", value)) : "";
    }

    /** Adds a row, with one cell for each column. */
    public Table row(Object... cells) {
        if (cells.length != columns) {
            throw new IllegalArgumentException(cells.length + " cells for " + columns + " columns");
        }
        lines.add(List.of(cells));
        return this;
    }

    /** A copy for people, in which each heading that has a unit here is followed by it: {@code delay (ms)}. */
    public Table withUnits(Map<String, String> units) {
        Table copy = new Table(lines.get(0).stream()
                .map(String::valueOf)
                .map(heading -> units.containsKey(heading) ? heading + " (" + units.get(heading) + ")" : heading)
                .toList());
        copy.lines.addAll(lines.subList(1, lines.size()));
        return copy;
    }

    /** The header, then the rows. */
    public List<List<?>> lines() {
        return List.copyOf(lines);
    }

    public void printText(PrintWriter out) {
        int[] widths = new int[columns];
        boolean[] numeric = new boolean[columns];
        for (List<?> line : lines) {
            for (int column = 0; column < columns; column++) {
                widths[column] = Math.max(widths[column], width(text(line.get(column))));
                numeric[column] |= line.get(column) instanceof Number;
            }
        }
        for (List<?> line : lines) {
            StringBuilder printed = new StringBuilder();
            for (int column = 0; column < columns; column++) {
                String text = text(line.get(column));
                String padding = " ".repeat(widths[column] - width(text));
                printed.append(numeric[column] ? padding : text)
                        .append(numeric[column] ? text : padding)
                        .append("  ");
            }
            out.println(printed.toString().stripTrailing());
        }
    }

    /** Quotes as RFC 4180 says. Text that starts like a formula gets an apostrophe in front. */
    public void printCsv(PrintWriter out) {
        for (List<?> line : lines) {
            out.println(String.join(",", line.stream().map(Table::csv).toList()));
        }
    }

    private static String csv(Object cell) {
        if (cell instanceof Number number) {
            return plain(number);
        }
        String text = cell.toString();
        String escaped = FORMULA.matcher(text).lookingAt() ? "'" + text : text;
        return NEEDS_QUOTES.matcher(escaped).find() ? '"' + escaped.replace("\"", "\"\"") + '"' : escaped;
    }

    private static String text(Object cell) {
        if (!(cell instanceof Number number)) {
            return CONTROL.matcher(cell.toString()).replaceAll(" ");
        }
        StringBuilder digits = new StringBuilder(plain(number));
        int point = digits.indexOf(".") < 0 ? digits.length() : digits.indexOf(".");
        for (int at = point - 3; at > 0 && Character.isDigit(digits.charAt(at - 1)); at -= 3) {
            digits.insert(at, ',');
        }
        return digits.toString();
    }

    private static String plain(Number number) {
        return Double.isFinite(number.doubleValue()) ? new BigDecimal(number.toString()).toPlainString() : "";
    }

    /** The columns that a terminal gives the text: none for an accent, two for an East Asian character. */
    private static int width(String text) {
        int width = 0;
        for (int at = 0; at < text.length(); at = text.offsetByCodePoints(at, 1)) {
            int point = text.codePointAt(at);
            if (Character.getType(point) != Character.NON_SPACING_MARK) {
                width += isWide(point) ? 2 : 1;
            }
        }
        return width;
    }

    private static boolean isWide(int point) {
        return (point >= 0x2e80 && point <= 0xd7a3) || (point >= 0xff01 && point <= 0xff60) || point >= 0x1f300;
    }
}
