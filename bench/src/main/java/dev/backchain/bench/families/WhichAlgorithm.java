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
import java.util.stream.Stream;

/** Writes the tables and the plots of which-algorithm.md, and the large cycles of performance.md. Its argument is their folder. */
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
        new LargeCycles(32, 5)
                .write(new ManualPage(Path.of(args[0], "performance.md")), "## Large cycles", "### In two stages");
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
        ManualPage page = new ManualPage(docs.resolve("which-algorithm.md"));
        page.replaceTable("### A program that settles", collectors(true));
        page.replaceTable("### A busy program", collectors(false));
        page.replaceTable("### Reference protocols", protocols());
        page.replaceTable("### Faults", faults());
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

    private List<String> collectors(boolean settles) {
        List<String> lines = new ArrayList<>(List.of(
                "| | Visits a step | Messages a step | Delay, ms |"
                        + (settles ? " Bytes an object | Mass death, messages an object |" : ""),
                "|---|--:|--:|--:|" + (settles ? "--:|--:|" : "")));
        for (Family family : Family.COLLECTORS) {
            List<CompareRow> rows = programs(family, settles ? SETTLED : busyFlags());
            List<String> cells = new ArrayList<>(List.of(
                    "`" + family.name() + "`",
                    mean(rows, row -> row.each("visited")),
                    mean(rows, row -> row.each(MESSAGES)),
                    mean(sessions(rows), row -> row.figure("delayP50Micros") / MICROS_PER_MILLI)));
            if (settles) {
                cells.add(mean(rows, row -> row.figure("peakBytes") / row.figure("live")));
                cells.add(mean(
                        CompareRow.run("rings", family.flags() + " --nodes 4" + scale.ringFlags),
                        row -> row.each(MESSAGES)));
            }
            lines.add(ManualPage.row(cells.toArray(String[]::new)));
        }
        return lines;
    }

    private List<String> protocols() {
        List<String> lines =
                new ArrayList<>(List.of("| | Messages a step, settled | Messages a step, busy |", "|---|--:|--:|"));
        for (Family family : Family.PROTOCOLS) {
            lines.add(ManualPage.row(
                    "`" + family.name() + "`",
                    mean(programs(family, SETTLED), row -> row.each(MESSAGES)),
                    mean(programs(family, busyFlags()), row -> row.each(MESSAGES))));
        }
        return lines;
    }

    private List<String> faults() {
        List<String> lines = new ArrayList<>(List.of("| | Partition | Crash | Lost message |", "|---|---|---|---|"));
        Stream.concat(Family.COLLECTORS.stream(), Family.PROTOCOLS.stream()).forEach(family -> {
            FaultProbes faults = new FaultProbes(family, scale.seeds);
            lines.add(ManualPage.row("`" + family.name() + "`", faults.partition(), faults.crash(), faults.loss()));
        });
        return lines;
    }

    private List<CompareRow> programs(Family family, String pace) {
        return scale.programs.stream()
                .flatMap(program -> CompareRow.run(program, family.flags() + pace + scale.programFlags).stream())
                .toList();
    }

    private List<CompareRow> sessions(List<CompareRow> programs) {
        return List.of(programs.get(scale.programs.indexOf("sessions")));
    }

    private static String mean(List<CompareRow> rows, ToDoubleFunction<CompareRow> figure) {
        double mean = rows.stream().mapToDouble(figure).average().orElseThrow();
        return String.format(Locale.ROOT, mean < 10 ? "%.1f" : "%,.0f", mean);
    }
}
