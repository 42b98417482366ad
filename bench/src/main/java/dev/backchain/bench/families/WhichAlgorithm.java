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
    private static final String MESSAGES = "collectorMessages";
    private static final String COLLECTORS =
            "--collector " + Family.COLLECTORS.stream().map(Family::name).collect(Collectors.joining(","));
    private static final double MICROS_PER_MILLI = 1000;

    /**
     * How much is measured.
     *
     * @param programs the programs that the table averages over, which must include {@code sessions}
     * @param programFlags more flags for the runs of those programs
     * @param ringFlags more flags for the table's mass death
     * @param live the numbers of live objects in the plots, as a list for {@code --live}
     * @param busySteps how many steps a busy program takes without settling
     * @param seeds how many seeds each fault is tried with
     */
    record Scale(
            List<String> programs,
            String programFlags,
            String ringFlags,
            String live,
            List<Integer> ringSizes,
            int busySteps,
            int seeds) {}

    private final Scale scale;

    WhichAlgorithm(Scale scale) {
        this.scale = scale;
    }

    public static void main(String[] args) throws IOException {
        Scale full = new Scale(
                LiveProgram.words(), "", "", "100,300,1000,3000,10000", List.of(2, 4, 8, 16, 32, 64), 200, 20);
        new WhichAlgorithm(full).write(Path.of(args[0]));
    }

    void write(Path docs) throws IOException {
        Path plots = Files.createDirectories(docs.resolve("plots"));
        Files.writeString(
                plots.resolve("work.svg"),
                plot(
                        new LogPlot("Visits a step: sessions, settled after each step", "live objects"),
                        CompareRow.run("sessions", COLLECTORS + SETTLED + " --live " + scale.live),
                        "live",
                        row -> row.each("visited")));
        Files.writeString(
                plots.resolve("messages.svg"),
                plot(
                        new LogPlot(
                                "Messages a step: sessions, busy for " + scale.busySteps + " steps", "live objects"),
                        CompareRow.run("sessions", COLLECTORS + busyFlags() + " --live " + scale.live),
                        "live",
                        row -> row.each(MESSAGES)));
        Files.writeString(
                plots.resolve("delay.svg"),
                plot(
                        new LogPlot("Milliseconds to free one dead ring, over links of 1 ms", "nodes in the ring"),
                        scale.ringSizes.stream()
                                .flatMap(nodes -> CompareRow.run("rings", ring(nodes)).stream())
                                .toList(),
                        "nodes",
                        row -> row.figure("delayMaxMicros") / MICROS_PER_MILLI));
        replaceTable(docs.resolve("which-algorithm.md"), table());
    }

    private String busyFlags() {
        return " --nodes 4 --objects " + scale.busySteps + " --settle-every " + scale.busySteps;
    }

    private static String ring(int nodes) {
        return COLLECTORS + " --latency 1ms --nodes " + nodes + " --size " + nodes + " --objects " + nodes;
    }

    private static String plot(LogPlot plot, List<CompareRow> rows, String across, ToDoubleFunction<CompareRow> up) {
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

    private List<String> table() {
        List<String> lines = new ArrayList<>(List.of(
                "| | Visits | Messages | Delay, ms | Bytes | Mass death | Partition | Crash | Lost message |",
                "|---|--:|--:|--:|--:|--:|---|---|---|"));
        Stream.concat(Family.COLLECTORS.stream(), Family.PROTOCOLS.stream())
                .map(this::line)
                .forEach(lines::add);
        return lines;
    }

    private String line(Family family) {
        List<CompareRow> settled = programs(family, SETTLED);
        List<CompareRow> busy = programs(family, busyFlags());
        FaultProbes faults = new FaultProbes(family, scale.seeds);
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
                cycles
                        ? mean(
                                CompareRow.run("rings", family.flags() + " --nodes 4" + scale.ringFlags),
                                row -> row.each(MESSAGES))
                        : "",
                faults.partition(),
                faults.crash(),
                faults.loss());
        return ("| " + String.join(" | ", cells) + " |").replace("  ", " ");
    }

    private List<CompareRow> programs(Family family, String pace) {
        return scale.programs.stream()
                .flatMap(program -> CompareRow.run(program, family.flags() + pace + scale.programFlags).stream())
                .toList();
    }

    private List<CompareRow> sessions(List<CompareRow> programs) {
        return List.of(programs.get(scale.programs.indexOf("sessions")));
    }

    private static String both(List<CompareRow> settled, List<CompareRow> busy, ToDoubleFunction<CompareRow> figure) {
        return mean(settled, figure) + "/" + mean(busy, figure);
    }

    private static String mean(List<CompareRow> rows, ToDoubleFunction<CompareRow> figure) {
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
