package dev.backchain.cli;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Transport;
import dev.backchain.runtime.host.StuckException;
import dev.backchain.study.ResourceLimits;
import dev.backchain.study.explore.Counterexample;
import dev.backchain.study.explore.ExhaustiveSearch;
import dev.backchain.study.explore.Exploration;
import dev.backchain.study.explore.Explorer;
import dev.backchain.study.explore.FaultKind;
import dev.backchain.study.explore.ProgramExploration;
import dev.backchain.study.explore.SeededRuns;
import dev.backchain.text.Durations;
import dev.backchain.text.Numbers;
import dev.backchain.view.report.FailureReport;
import dev.backchain.view.result.ExplorationOutput;
import dev.backchain.workload.program.ProgramCode;
import dev.backchain.workload.program.ProgramWorkload;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.scenario.Scenario;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code backchain explore}. */
@Command(
        name = "explore",
        mixinStandardHelpOptions = true,
        sortOptions = false,
        description = "Search for bugs with seeded random runs, or in every order of a scenario's deliveries.")
final class ExploreCommand implements Callable<Integer> {
    private static final int MAX_DELAYS = 1000;
    private static final long MAX_SEED = Long.MAX_VALUE / 2;

    @Spec
    CommandSpec spec = CommandSpec.create();

    @Parameters(
            arity = "0..1",
            paramLabel = "FILE",
            description = "A scenario or a Program's .java file, in place of random programs.")
    @Nullable
    Path file;

    @Mixin
    ProgramOptions program = new ProgramOptions();

    @Option(names = "--seeds", paramLabel = "A..B", description = "The seeds, both ends included. Default: 1..1000.")
    String seeds = "1..1000";

    @Option(
            names = "--faults",
            paramLabel = "KIND",
            split = ",",
            description =
                    "Add holds, crashes, pauses or skews to the program, or to the scenario without its expectations.")
    List<String> faults = new ArrayList<>();

    @Option(names = "--exhaustive", description = "Try every order of the scenario's deliveries, within --delays.")
    boolean exhaustive;

    @Option(
            names = "--delays",
            paramLabel = "K",
            description = "For --exhaustive: at most so many late frames. Default: 2.")
    String delays = "2";

    @Option(
            names = "--time-limit",
            paramLabel = "TIME",
            description =
                    "For --exhaustive: stop after so long; 1m by default. For a program: fail a seed after so long; 10s by default.")
    @Nullable
    String timeLimit;

    @Option(names = "--threads", paramLabel = "N", description = "Default: one for each core.")
    @Nullable
    String threads;

    @Option(names = "--save", paramLabel = "FILE.scn", description = "Where a failure goes. Default: failure-SEED.scn.")
    @Nullable
    Path save;

    @Option(names = "--report", paramLabel = "FILE.html", description = "Write a page of the failure, if there is one.")
    @Nullable
    Path report;

    @Option(names = "--json", description = "Print the result as one JSON object, and nothing else.")
    boolean json;

    @Mixin
    ClusterOptions cluster = new ClusterOptions();

    @Override
    public Integer call() {
        OutputOptions.check(spec, "--report", report);
        if (file != null
                && save != null
                && file.toString().toLowerCase(Locale.ROOT).endsWith(".java")) {
            OutputOptions.check(spec, "--save", save);
        }
        Optional<ProgramCode> code = program.load(file);
        ResourceLimits limits =
                ResourceLimits.parse(threads, timeLimit != null ? timeLimit : code.isPresent() ? "10s" : "1m");
        Narrator narrator = new ConsoleNarrator(
                spec.commandLine().getOut(), spec.commandLine().getErr(), true);
        if (code.isPresent()) {
            return ProgramOutput.discard(() -> tryProgram(code.get(), limits, narrator));
        }
        return exhaustive ? tryOrders(limits, narrator) : trySeeds(limits, narrator);
    }

    private int tryProgram(ProgramCode code, ResourceLimits limits, Narrator narrator) {
        refuse("does not apply to a program", "--exhaustive", "--delays");
        ProgramExploration exploration = new ProgramExploration(
                Optional.ofNullable(cluster.file).map(given -> cluster.base()),
                faultKinds(),
                cluster::override,
                faultPlan -> new ProgramWorkload(code, program.parameters(), faultPlan, limits.timeLimit()),
                Narrator.warningOnce(narrator));
        long startNanos = System.nanoTime();
        Explorer.Summary summary = explore(exploration, limits, narrator);
        if (summary.counterexample().isEmpty()) {
            program.parameters().checkAllUsed(code.name());
        }
        output(startNanos, summary.counterexample(), (failure, path) -> {
                    if (report != null) {
                        FailureReport.write(
                                report,
                                exploration.workloadOf(failure.shrunk()),
                                failure.shrunk().config());
                    }
                    List<String> arguments = new ArrayList<>(program.asArguments(file));
                    arguments.addAll(List.of("--faults", path.toString()));
                    if (failure.shrunk().kind().equals(StuckException.Reason.TIME_LIMIT.name())) {
                        arguments.addAll(List.of("--time-limit", Durations.format(limits.timeLimit())));
                    }
                    return arguments;
                })
                .printOfProgram(summary);
        return summary.counterexample().isPresent() ? 1 : 0;
    }

    private Explorer.Summary explore(SeededRuns runs, ResourceLimits limits, Narrator narrator) {
        if (cluster.seed != null) {
            throw new InputException("explore takes --seeds A..B, not --seed");
        }
        int dots = seeds.indexOf("..");
        long first = Numbers.parse("the first seed", dots < 0 ? seeds : seeds.substring(0, dots), 0, MAX_SEED);
        long last = dots < 0 ? first : Numbers.parse("the last seed", seeds.substring(dots + 2), first, MAX_SEED);
        return Explorer.explore(runs, first, last, limits.threads(), narrator);
    }

    private int trySeeds(ResourceLimits limits, Narrator narrator) {
        refuse("needs --exhaustive", "--delays", "--time-limit");
        Exploration exploration = new Exploration(
                Optional.ofNullable(cluster.file).map(given -> cluster.base()),
                Optional.ofNullable(file).map(given -> Examples.scenario(given, program.parameters())),
                faultKinds(),
                cluster::override);
        long startNanos = System.nanoTime();
        Explorer.Summary summary = explore(exploration, limits, narrator);
        if (summary.counterexample().isEmpty()) {
            program.parameters().checkAllUsed(file == null ? "a random program" : file.toString());
        }
        output(startNanos, summary.counterexample(), this::reportScenario).print(summary);
        return summary.counterexample().isPresent() ? 1 : 0;
    }

    private int tryOrders(ResourceLimits limits, Narrator narrator) {
        if (file == null) {
            throw new InputException("--exhaustive needs a scenario, as in 'explore FILE.scn --exhaustive'");
        }
        refuse("does not go with --exhaustive", "--seeds", "--faults");
        Scenario unsized = Examples.scenario(file, program.parameters());
        ClusterConfig config = cluster.config(base -> unsized.configure(base).withTransport(Transport.SIM));
        Scenario scenario = unsized.sizedFor(config.size());
        program.parameters().checkAllUsed(scenario.file());
        int mostDelays = (int) Numbers.parse("--delays", delays, 0, MAX_DELAYS);
        ExhaustiveSearch search = new ExhaustiveSearch(scenario, config, mostDelays);
        long startNanos = System.nanoTime();
        ExhaustiveSearch.Result result = search.search(limits, cluster.file != null, narrator);
        output(startNanos, result.counterexample(), this::reportScenario).print(result);
        return result.counterexample().isPresent() ? 1 : 0;
    }

    private void refuse(String why, String... flags) {
        for (String flag : flags) {
            if (spec.commandLine().getParseResult().hasMatchedOption(flag)) {
                throw new InputException(flag + " " + why);
            }
        }
    }

    private List<String> reportScenario(Counterexample failure, Path saved) {
        if (report != null) {
            FailureReport.write(report, saved.toString(), failure);
        }
        return List.of(saved.toString());
    }

    /** Saves the failure, if there is one. {@code onSaved} writes its report, and returns the arguments that repeat it. */
    private ExplorationOutput output(
            long startNanos,
            Optional<Counterexample> counterexample,
            BiFunction<Counterexample, Path, List<String>> onSaved) {
        long millis = (System.nanoTime() - startNanos) / 1_000_000;
        Optional<ExplorationOutput.Saved> saved = counterexample.map(failure -> {
            Path path = FailureFile.save(failure, save, spec.commandLine().getErr());
            List<String> arguments = new ArrayList<>(onSaved.apply(failure, path));
            if (cluster.file != null) {
                arguments.addAll(List.of("--cluster", cluster.file));
            }
            return new ExplorationOutput.Saved(
                    failure, path, FailureFile.runCommand(arguments), Optional.ofNullable(report));
        });
        return new ExplorationOutput(spec.commandLine().getOut(), json, millis, saved);
    }

    private Set<FaultKind> faultKinds() {
        if (file == null && program.className == null && !faults.isEmpty()) {
            throw new InputException("--faults needs a scenario; random programs have all faults already");
        }
        return FaultKind.parse(faults);
    }
}
