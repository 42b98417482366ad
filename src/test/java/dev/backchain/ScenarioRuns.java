package dev.backchain;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.runtime.host.ChosenPlans;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.RunResult;
import dev.backchain.workload.scenario.Scenario;
import dev.backchain.workload.scenario.ScenarioParser;
import dev.backchain.workload.scenario.ScenarioWorkload;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Plays scenarios for tests. */
public final class ScenarioRuns {
    public static final Path EXAMPLES = Path.of("..", "examples");

    private ScenarioRuns() {}

    public static ClusterConfig sim(int nodes) {
        return ClusterConfig.of(nodes).withTransport(Transport.SIM);
    }

    public static List<Path> in(Path folder) {
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file -> file.toString().endsWith(".scn"))
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static Scenario read(Path file) {
        return ScenarioParser.parse(file, ResolvedConfig.vocabulary());
    }

    public static RunResult play(Scenario scenario, UnaryOperator<ClusterConfig> flags) {
        return Run.play(new ScenarioWorkload(scenario), flags.apply(scenario.configure(sim(3))), Narrator.SILENT);
    }

    /** Under the simulator. */
    public static RunResult play(String text) {
        return play(ScenarioParser.parse("test.scn", text, ResolvedConfig.vocabulary()), UnaryOperator.identity());
    }

    /** The same cluster with a collector that need not be on the class path. */
    public static ResolvedConfig withCollector(ResolvedConfig usual, CollectorPlan collector) {
        ChosenPlans plans =
                new ChosenPlans(collector, usual.references(), usual.plans().allocators());
        return new ResolvedConfig(usual.config(), plans, usual.timing(), usual.defaultHeapBytes());
    }
}
