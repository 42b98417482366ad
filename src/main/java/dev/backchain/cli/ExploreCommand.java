package dev.backchain.cli;

import dev.backchain.cluster.EnvironmentException;
import dev.backchain.config.InputException;
import dev.backchain.config.Transport;
import dev.backchain.study.ResourceLimits;
import dev.backchain.study.explore.Counterexample;
import dev.backchain.study.explore.ExhaustiveSearch;
import dev.backchain.study.explore.Exploration;
import dev.backchain.study.explore.Explorer;
import dev.backchain.study.explore.FaultKind;
import dev.backchain.text.Numbers;
import dev.backchain.text.Suggest;
import dev.backchain.view.report.FailureReport;
import dev.backchain.view.result.ExplorationOutput;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.scenario.Scenario;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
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

    @Parameters(arity = "0..1", paramLabel = "FILE.scn", description = "A scenario, in place of random programs.")
    @Nullable
    Path file;

    @Option(names = "--seeds", paramLabel = "A..B", description = "The seeds, both ends included. Default: 1..1000.")
    String seeds = "1..1000";

    @Option(
            names = "--faults",
            paramLabel = "holds,crashes",
            split = ",",
            description = "Add these to the scenario, and leave out its expectations.")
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
            description = "For --exhaustive: stop after so long. Default: 1m.")
    String timeLimit = "1m";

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
        ResourceLimits limits = ResourceLimits.parse(threads, timeLimit);
        Narrator narrator = new ConsoleNarrator(
                spec.commandLine().getOut(), spec.commandLine().getErr(), true);
        return exhaustive ? tryOrders(limits, narrator) : trySeeds(limits, narrator);
    }

    private int trySeeds(ResourceLimits limits, Narrator narrator) {
        if (cluster.seed != null) {
            throw new InputException("explore takes --seeds A..B, not --seed");
        }
        refuse("needs --exhaustive", "--delays", "--time-limit");
        int dots = seeds.indexOf("..");
        long first = Numbers.parse("the first seed", dots < 0 ? seeds : seeds.substring(0, dots), 0, MAX_SEED);
        long last = dots < 0 ? first : Numbers.parse("the last seed", seeds.substring(dots + 2), first, MAX_SEED);
        Exploration exploration = new Exploration(
                Optional.ofNullable(cluster.file).map(given -> cluster.base()),
                Optional.ofNullable(file).map(Examples::scenario),
                faultKinds(),
                cluster::override);
        long startNanos = System.nanoTime();
        Explorer.Summary summary = Explorer.explore(exploration, first, last, limits.threads(), narrator);
        output(startNanos, summary.counterexample()).print(summary);
        return summary.counterexample().isPresent() ? 1 : 0;
    }

    private int tryOrders(ResourceLimits limits, Narrator narrator) {
        if (file == null) {
            throw new InputException("--exhaustive needs a scenario, as in 'explore FILE.scn --exhaustive'");
        }
        refuse("does not go with --exhaustive", "--seeds", "--faults");
        Scenario scenario = Examples.scenario(file);
        int mostDelays = (int) Numbers.parse("--delays", delays, 0, MAX_DELAYS);
        ExhaustiveSearch search = new ExhaustiveSearch(
                scenario, cluster.config(base -> scenario.configure(base).withTransport(Transport.SIM)), mostDelays);
        long startNanos = System.nanoTime();
        ExhaustiveSearch.Result result = search.search(limits, cluster.file != null, narrator);
        output(startNanos, result.counterexample()).print(result);
        return result.counterexample().isPresent() ? 1 : 0;
    }

    private void refuse(String why, String... flags) {
        for (String flag : flags) {
            if (spec.commandLine().getParseResult().hasMatchedOption(flag)) {
                throw new InputException(flag + " " + why);
            }
        }
    }

    /** Saves the failure, if there is one. */
    private ExplorationOutput output(long startNanos, Optional<Counterexample> counterexample) {
        long millis = (System.nanoTime() - startNanos) / 1_000_000;
        Optional<ExplorationOutput.Saved> saved = counterexample.map(failure -> {
            Path path = save(failure);
            if (report != null) {
                FailureReport.write(report, path.toString(), failure);
            }
            return new ExplorationOutput.Saved(failure, path, replayCommand(path), Optional.ofNullable(report));
        });
        return new ExplorationOutput(spec.commandLine().getOut(), json, millis, saved);
    }

    private Set<FaultKind> faultKinds() {
        if (file == null && !faults.isEmpty()) {
            throw new InputException("--faults needs a scenario; random programs have all faults already");
        }
        return faults.stream()
                .map(word -> Suggest.choose("fault", word, List.of("holds", "crashes")))
                .map(word -> FaultKind.valueOf(word.toUpperCase(Locale.ROOT)))
                .collect(Collectors.toSet());
    }

    /** The default name never replaces a file that holds something else. */
    private Path save(Counterexample failure) {
        Path path = save != null ? save : Path.of("failure-" + failure.seed() + ".scn");
        try {
            for (int copy = 2; save == null && Files.exists(path) && !holds(path, failure); copy++) {
                path = Path.of("failure-" + failure.seed() + "-" + copy + ".scn");
            }
            return Files.writeString(path, failure.scenario());
        } catch (IOException e) {
            spec.commandLine().getErr().print(failure.scenario());
            throw new EnvironmentException(
                    "seed " + failure.seed() + " fails as above, but " + path + " cannot be written");
        }
    }

    private static boolean holds(Path path, Counterexample failure) throws IOException {
        return Arrays.equals(Files.readAllBytes(path), failure.scenario().getBytes(StandardCharsets.UTF_8));
    }

    private String replayCommand(Path saved) {
        return "./backchain run " + quoted(saved.toString())
                + (cluster.file == null ? "" : " --cluster " + quoted(cluster.file));
    }

    private static String quoted(String word) {
        return word.matches("[\\w./-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
    }
}
