package dev.backchain.bench.families;

import dev.backchain.workload.load.LiveProgram;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes the table and the plots of which-algorithm.md. Its argument is the folder of that page. */
public final class WhichAlgorithm {
    private static final String SETTLED = " --nodes 4 --objects 20";
    private static final String BUSY = " --nodes 4 --objects 200 --settle-every 200";
    private static final String HEAPS = " --live 100,300,1000,3000,10000";
    private static final String MESSAGES = "collectorMessages";
    private static final String COLLECTORS =
            "--collector " + Family.COLLECTORS.stream().map(Family::name).collect(Collectors.joining(","));
    private static final double MICROS_PER_MILLI = 1000;

    private WhichAlgorithm() {}

    public static void main(String[] args) throws IOException {
        Path docs = Path.of(args[0]);
        Path plots = Files.createDirectories(docs.resolve("plots"));
        Files.writeString(
                plots.resolve("work.svg"),
                plot(
                        new LogPlot("Visits a step: sessions, settled after each step", "live objects"),
                        Compared.run("sessions", COLLECTORS + SETTLED + HEAPS),
                        "live",
                        row -> row.each("visited")));
        Files.writeString(
                plots.resolve("messages.svg"),
                plot(
                        new LogPlot("Messages a step: sessions, busy for 200 steps", "live objects"),
                        Compared.run("sessions", COLLECTORS + BUSY + HEAPS),
                        "live",
                        row -> row.each(MESSAGES)));
        Files.writeString(
                plots.resolve("delay.svg"),
                plot(
                        new LogPlot("Milliseconds to free one dead ring, over links of 1 ms", "nodes in the ring"),
                        Stream.of(2, 4, 8, 16, 32, 64)
                                .flatMap(nodes -> Compared.run("rings", ring(nodes)).stream())
                                .toList(),
                        "nodes",
                        row -> row.figure("delayMaxMicros") / MICROS_PER_MILLI));
        replaceTable(docs.resolve("which-algorithm.md"), table());
    }

    private static String ring(int nodes) {
        return COLLECTORS + " --latency 1ms --nodes " + nodes + " --size " + nodes + " --objects " + nodes;
    }

    private static String plot(LogPlot plot, List<Compared> rows, String across, ToDoubleFunction<Compared> up) {
        for (Family family : Family.COLLECTORS) {
            plot.add(
                    family.name(),
                    rows.stream()
                            .filter(row -> row.text("collector").equals(family.name()))
                            .map(row -> new LogPlot.Dot(row.figure(across), up.applyAsDouble(row)))
                            .toList());
        }
        return plot.draw();
    }

    private static List<String> table() {
        List<String> lines = new ArrayList<>(List.of(
                "| | Visits | Messages | Delay, ms | Bytes | Mass death | Partition | Crash | Lost message |",
                "|---|--:|--:|--:|--:|--:|---|---|---|"));
        Stream.concat(Family.COLLECTORS.stream(), Family.PROTOCOLS.stream())
                .map(WhichAlgorithm::line)
                .forEach(lines::add);
        return lines;
    }

    private static String line(Family family) {
        List<Compared> settled = programs(family, SETTLED);
        List<Compared> busy = programs(family, BUSY);
        Troubles troubles = new Troubles(family);
        boolean cycles = family.findsCycles();
        List<String> cells = List.of(
                "`" + family.name() + "`",
                cycles ? both(settled, busy, row -> row.each("visited")) : "",
                both(settled, busy, row -> row.each(MESSAGES)),
                cycles
                        ? both(
                                sessions(settled),
                                sessions(busy),
                                row -> row.figure("delayP50Micros") / MICROS_PER_MILLI)
                        : "",
                cycles ? mean(settled, row -> row.figure("peakBytes") / row.figure("live")) : "",
                cycles ? mean(Compared.run("rings", family.flags() + " --nodes 4"), row -> row.each(MESSAGES)) : "",
                troubles.partition(),
                troubles.crash(),
                troubles.loss());
        return ("| " + String.join(" | ", cells) + " |").replace("  ", " ");
    }

    private static List<Compared> programs(Family family, String pace) {
        return LiveProgram.words().stream()
                .flatMap(program -> Compared.run(program, family.flags() + pace).stream())
                .toList();
    }

    private static List<Compared> sessions(List<Compared> programs) {
        return List.of(programs.get(LiveProgram.words().indexOf("sessions")));
    }

    private static String both(List<Compared> settled, List<Compared> busy, ToDoubleFunction<Compared> figure) {
        return mean(settled, figure) + "/" + mean(busy, figure);
    }

    private static String mean(List<Compared> rows, ToDoubleFunction<Compared> figure) {
        double mean = rows.stream().mapToDouble(figure).average().orElseThrow();
        return String.format(Locale.ROOT, mean < 10 ? "%.1f" : "%,.0f", mean);
    }

    /** The page has one table. */
    private static void replaceTable(Path page, List<String> table) throws IOException {
        List<String> lines = new ArrayList<>(Files.readAllLines(page));
        int first = IntStream.range(0, lines.size())
                .filter(line -> lines.get(line).startsWith("|"))
                .findFirst()
                .orElseThrow();
        lines.removeIf(line -> line.startsWith("|"));
        lines.addAll(first, table);
        Files.writeString(page, String.join("\n", lines) + "\n");
        table.forEach(System.out::println);
    }
}
