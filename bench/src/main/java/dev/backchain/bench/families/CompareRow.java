package dev.backchain.bench.families;

import dev.backchain.cli.Main;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** One row of the CSV of {@code compare}. Only its last column, the notes, can hold a comma. */
record CompareRow(List<String> header, List<String> cells) {
    /** Throws unless every run has one of these results. */
    static List<CompareRow> run(String input, String flags, Set<String> results) {
        List<String> words = new ArrayList<>(List.of("compare", input));
        words.addAll(List.of((flags + " --transport sim --csv").split(" ", -1)));
        System.out.println("backchain " + String.join(" ", words));
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        Main.run(new PrintWriter(out), new PrintWriter(err), words.toArray(String[]::new));
        List<List<String>> lines =
                out.toString().lines().map(line -> List.of(line.split(",", -1))).toList();
        List<CompareRow> rows = lines.stream()
                .skip(1)
                .map(cells -> new CompareRow(lines.get(0), cells))
                .toList();
        if (rows.isEmpty() || !rows.stream().allMatch(row -> results.contains(row.text("result")))) {
            throw new IllegalStateException("that command printed:\n" + out + err);
        }
        return rows;
    }

    static List<CompareRow> run(String input, String flags) {
        return run(input, flags, Set.of("ok"));
    }

    String text(String column) {
        return cells.get(header.indexOf(column));
    }

    double figure(String column) {
        return Double.parseDouble(text(column));
    }

    /** For each step of a program, or each object of a shape. */
    double each(String column) {
        return figure(column) / figure("objects");
    }
}
