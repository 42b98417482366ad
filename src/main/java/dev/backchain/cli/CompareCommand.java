package dev.backchain.cli;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Transport;
import dev.backchain.study.ResourceLimits;
import dev.backchain.study.compare.Axis;
import dev.backchain.study.compare.AxisValues;
import dev.backchain.study.compare.Comparison;
import dev.backchain.study.compare.Row;
import dev.backchain.study.compare.RunPlan;
import dev.backchain.text.Durations;
import dev.backchain.text.Suggest;
import dev.backchain.view.report.CompareCharts;
import dev.backchain.view.result.ComparisonOutput;
import dev.backchain.workload.input.InputFile;
import dev.backchain.workload.input.InputKind;
import dev.backchain.workload.load.BesideLiveHeap;
import dev.backchain.workload.load.GraphWorkload;
import dev.backchain.workload.load.ObjectGraph;
import dev.backchain.workload.load.Placement;
import dev.backchain.workload.program.FaultPlan;
import dev.backchain.workload.program.ProgramCode;
import dev.backchain.workload.program.ProgramWorkload;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.Workload;
import dev.backchain.workload.scenario.ScenarioWorkload;
import dev.backchain.workload.trace.TraceWorkload;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code backchain compare}. */
@Command(
        name = "compare",
        mixinStandardHelpOptions = true,
        sortOptions = false,
        description = "Play one input under several algorithms, sizes, latencies and seeds.",
        footer = {
            "",
            "--collector, --references, --allocator and --tracking take lists with commas, or 'all'; a collector's options take"
                    + " lists too. A collector may bring its own, as in mark-sweep:marker=scan:compact.",
            "--nodes, --latency, --live, --objects, --seed and each --param take lists, such as 4,8,16 or 1..20. Every combination"
                    + " is played, up to " + RunPlan.MAX_RUNS + " runs."
        })
final class CompareCommand implements Callable<Integer> {
    private static final Duration PROGRAM_GRACE = Duration.ofMinutes(1);

    private record Input(
            String name,
            Map<Axis, List<Long>> sizes,
            Function<AxisValues, Workload> workloads,
            UnaryOperator<ClusterConfig> header) {}

    @Spec
    CommandSpec spec = CommandSpec.create();

    @Parameters(
            arity = "0..1",
            paramLabel = "FILE|SHAPE",
            description =
                    "A scenario, a Program's .java file, a trace, a heap dump, an edge list, an example, or a shape of 'load'.")
    @Nullable
    Path subject;

    @Mixin
    ProgramOptions program = new ProgramOptions();

    @Mixin
    ClusterOptions cluster = new ClusterOptions();

    @Mixin
    ShapeOptions sizes = new ShapeOptions();

    @Mixin
    GraphOptions graphs = new GraphOptions();

    @Option(names = "--threads", paramLabel = "N", description = "Runs at once. Default: one a core under sim, else 1.")
    @Nullable
    String threads;

    @Option(
            names = "--time-limit",
            paramLabel = "TIME",
            description = "Give up a run after so long. Default: 10m, or 1m for a Java program.")
    @Nullable
    String timeLimit;

    @Option(names = "--csv", description = "Print CSV, with a row for each run.")
    boolean csv;

    @Option(names = "--json", description = "Print the same as one JSON object.")
    boolean json;

    @Option(names = "--report", paramLabel = "FILE.html", description = "Write a page of charts.")
    @Nullable
    Path report;

    @Override
    public Integer call() {
        OutputOptions.check(spec, "--report", report);
        if (csv && json) {
            throw new InputException("choose one of --csv and --json");
        }
        Optional<ProgramCode> code = program.load(subject);
        Duration limit = ResourceLimits.parse(null, timeLimit != null ? timeLimit : code.isPresent() ? "1m" : "10m")
                .timeLimit();
        Input input = code.isPresent() ? javaProgram(code.get(), limit) : input();
        // A program watches its own limit, so that it can say where its threads are.
        Comparison comparison =
                ProgramOutput.discard(() -> compare(input, code.isPresent() ? limit.plus(PROGRAM_GRACE) : limit));
        if (comparison.has(Row.Outcome.OK)) {
            program.parameters().checkAllUsed(input.name);
        }
        if (comparison.rows().stream().allMatch(row -> row.outcome() == Row.Outcome.REFUSED)) {
            throw new InputException(String.join(
                    "\n",
                    comparison.rows().stream()
                            .flatMap(row -> row.notes().stream())
                            .distinct()
                            .toList()));
        }
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            ComparisonOutput.printJson(comparison, out);
        } else if (csv) {
            ComparisonOutput.printCsv(comparison, out);
        } else {
            ComparisonOutput.printText(comparison, out);
        }
        if (report != null) {
            CompareCharts.write(report, comparison);
        }
        if (!json && !csv) {
            OutputOptions.announce(out, report);
        }
        return comparison.ok() ? 0 : comparison.has(Row.Outcome.FAULT) || comparison.has(Row.Outcome.ENDLESS) ? 1 : 3;
    }

    private Comparison compare(Input input, Duration limit) {
        ClusterConfig common = cluster.overrideCommon(input.header.apply(cluster.base()));
        Map<Axis, List<Long>> axes = new TreeMap<>();
        axes.putAll(input.sizes);
        axes.putAll(NumberLists.ofCluster(cluster, common));
        List<Long> nodes = axes.getOrDefault(Axis.NODES, List.of());
        RunPlan plan = new RunPlan(
                Combinations.of(cluster, common.withNodes(Collections.max(nodes).intValue())), axes, input.workloads);
        String title = input.name + ": " + NumberLists.span(nodes) + (nodes.equals(List.of(1L)) ? " node" : " nodes")
                + " on " + common.transport();
        ResourceLimits limits = ResourceLimits.parse(
                threads == null && common.transport() != Transport.SIM ? "1" : threads, Durations.format(limit));
        Narrator narrator = new ConsoleNarrator(
                spec.commandLine().getOut(), spec.commandLine().getErr(), true);
        return Comparison.play(title, plan, limits, narrator);
    }

    private Input javaProgram(ProgramCode code, Duration limit) {
        refuseShapeFlags("a Java program");
        ParameterLists lists = new ParameterLists(program.parameters());
        return new Input(
                code.name(),
                lists.axes(),
                setting -> new ProgramWorkload(code, lists.at(setting), FaultPlan.NONE, limit),
                UnaryOperator.identity());
    }

    private Input scenario(Path file) {
        refuseShapeFlags("a scenario");
        ParameterLists lists = new ParameterLists(program.parameters());
        return new Input(
                file.toString(),
                lists.axes(),
                setting -> new ScenarioWorkload(Examples.scenario(file, lists.at(setting))),
                Examples.scenario(file, lists.first())::configure);
    }

    private void refuseShapeFlags(String what) {
        refuse(what, "--objects", "--settle-every", "--size", "--place", "--live", "--readers");
        graphs.refuseFor(what);
    }

    private Input shape(String word) {
        refuse("a shape", "--param");
        List<Long> objects = NumberLists.ofSizes("--objects", sizes.objects(word));
        List<Long> live = NumberLists.ofSizes("--live", sizes.live(word));
        return new Input(
                ShapeOptions.title(word, NumberLists.span(objects), NumberLists.span(live)),
                Map.of(Axis.OBJECTS, objects, Axis.LIVE, live),
                setting -> sizes.workload(word, (int) setting.get(Axis.OBJECTS), (int) setting.get(Axis.LIVE)),
                UnaryOperator.identity());
    }

    private Input trace(String name, InputFile file) {
        int readers = sizes.readers();
        return new Input(
                name,
                Map.of(Axis.LIVE, NumberLists.ofSizes("--live", sizes.live == null ? "0" : sizes.live)),
                setting -> new BesideLiveHeap(new TraceWorkload(file), (int) setting.get(Axis.LIVE), readers),
                UnaryOperator.identity());
    }

    private Input input() {
        if (subject == null) {
            throw new InputException("compare needs a FILE or a SHAPE, or else --program CLASS");
        }
        String name = subject.toString();
        String lower = name.toLowerCase(Locale.ROOT);
        if (ShapeOptions.words().contains(lower) && !Files.isRegularFile(subject)) {
            graphs.refuseFor("a shape");
            return shape(name);
        }
        if (!Files.exists(subject) && Examples.forMissingFile(subject).isEmpty()) {
            List<String> known = Stream.concat(ShapeOptions.words().stream(), Examples.all().names().stream())
                    .toList();
            throw new InputException(name + ": no such file, example or shape" + Suggest.hint(name, known));
        }
        if (Files.exists(subject) && !Files.isRegularFile(subject)) {
            throw new InputException(name + ": compare reads its input once for each row, so it must be a plain file");
        }
        InputFile file = Examples.input(subject);
        if (graphs.format == null
                && (file.kind() == InputKind.SCENARIO || lower.endsWith(".scn") || lower.endsWith(".scn.gz"))) {
            return scenario(subject);
        }
        refuse("this file", "--param");
        PrintWriter err = spec.commandLine().getErr();
        ObjectGraph graph = graphs.read(file, err::println, err::println).orElse(null);
        if (graph == null) {
            refuse("a trace", "--objects", "--settle-every", "--size", "--place");
            return trace(name, file);
        }
        refuse("a heap dump or a graph file", "--objects", "--settle-every", "--size", "--live");
        Workload built = new GraphWorkload(graph, Placement.parse(sizes.place), graphs.dropRoots, sizes.readers());
        return new Input(name, Map.of(), setting -> built, UnaryOperator.identity());
    }

    private void refuse(String what, String... flags) {
        for (String flag : flags) {
            if (spec.commandLine().getParseResult().hasMatchedOption(flag)) {
                throw new InputException(flag + " does not apply to " + what);
            }
        }
    }
}
