package dev.backchain.view.report;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.EnvironmentException;
import dev.backchain.runtime.client.Controller;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.sim.Simulator;
import dev.backchain.study.explore.Counterexample;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.scenario.Scenario;
import dev.backchain.workload.scenario.ScenarioParser;
import dev.backchain.workload.scenario.ScenarioWorkload;
import java.nio.file.Path;
import java.util.List;

/** The report of a failure that {@code explore} has shrunk: the saved scenario, played once more. */
public final class FailureReport {
    /** A failure may be that the cluster never comes to rest. */
    private static final long MOST_EVENTS = 1_000_000;

    private FailureReport() {}

    public static void write(Path file, String title, Counterexample failure) {
        Scenario scenario = ScenarioParser.parse(title, failure.scenario(), ResolvedConfig.vocabulary());
        ScenarioWorkload workload = new ScenarioWorkload(scenario);
        ResolvedConfig blueprint = workload.plan(failure.shrunk().config());
        Recorder recorder = new Recorder(blueprint);
        recorder.show(scenario);
        try (Cluster cluster = Cluster.over(Controller.launch(
                blueprint, checker -> new Simulator(blueprint, checker.andThen(recorder)).untimed()))) {
            recorder.follow(cluster.controller());
            cluster.controller().simulator().orElseThrow().allowEvents(MOST_EVENTS);
            try {
                recorder.write(file, title, workload, Run.play(workload, cluster, recorder.narrator(Narrator.SILENT)));
            } catch (EnvironmentException unwritable) {
                throw unwritable;
            } catch (RuntimeException theFailureItself) {
                // The report asks the nodes for a last look, which takes some steps too.
                cluster.controller().simulator().orElseThrow().allowEvents(MOST_EVENTS);
                recorder.write(file, title, List.of(failure.shrunk().message()), workload::label);
            }
        }
    }
}
