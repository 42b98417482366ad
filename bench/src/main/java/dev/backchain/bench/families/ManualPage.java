package dev.backchain.bench.families;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A page of the manual whose tables are measured. */
record ManualPage(Path file) {
    /** Replaces the first table below this heading, and prints the new one. */
    void replaceTable(String heading, List<String> table) throws IOException {
        List<String> lines = new ArrayList<>(Files.readAllLines(file));
        int first = lines.indexOf(heading);
        if (first < 0) {
            throw new IllegalStateException(file + " has no line " + heading);
        }
        while (!lines.get(first).startsWith("|")) {
            first++;
        }
        while (first < lines.size() && lines.get(first).startsWith("|")) {
            lines.remove(first);
        }
        lines.addAll(first, table);
        Files.writeString(file, String.join("\n", lines) + "\n");
        table.forEach(System.out::println);
    }

    static String row(String... cells) {
        return "| " + String.join(" | ", cells) + " |";
    }
}
