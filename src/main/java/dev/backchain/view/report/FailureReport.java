package dev.backchain.view.report;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.EnvironmentException;
import dev.backchain.config.ClusterConfig;
import dev.backchain.runtime.client.Controller;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.sim.Simulator;
import dev.backchain.study.explore.Counterexample;
import dev.backchain.workload.program.ProgramWorkload;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.scenario.Scenario;
import dev.backchain.workload.scenario.ScenarioParser;
import dev.backchain.workload.scenario.ScenarioWorkload;
import java.nio.file.Path;
import java.util.List;

/** The report of a failure that {@code explore} has shrunk: the saved scenario or the program, played once more. */
public final class FailureReport {
    /** A limit on the simulator's events, because the failure may be that the cluster never comes to rest. */
    private static final long MAX_EVENTS = 1_000_000;

    private FailureReport() {}

    public static void write(Path file, ProgramWorkload program, ClusterConfig config) {
        Recorder recorder = new Recorder(program.plan(config));
        recorder.show(program.code());
        try (Cluster cluster = recorder.start()) {
            recorder.write(
                    file,
                    program.code().name(),
                    program,
                    Run.play(program, cluster, recorder.narrator(Narrator.SILENT)));
        }
    }

    public static void write(Path file, String title, Counterexample failure) {
        Scenario scenario = ScenarioParser.parse(title, failure.scenario(), ResolvedConfig.vocabulary());
        ScenarioWorkload workload = new ScenarioWorkload(scenario);
        ResolvedConfig resolved = workload.plan(failure.shrunk().config());
        Recorder recorder = new Recorder(resolved);
        recorder.show(scenario);
        try (Cluster cluster = Cluster.over(
                Controller.launch(resolved, checker -> new Simulator(resolved, checker.andThen(recorder)).untimed()))) {
            recorder.follow(cluster.controller());
            cluster.controller().simulator().orElseThrow().allowEvents(MAX_EVENTS);
            try {
                recorder.write(file, title, workload, Run.play(workload, cluster, recorder.narrator(Narrator.SILENT)));
            } catch (EnvironmentException unwritable) {
                throw unwritable;
            } catch (RuntimeException expectedFailure) {
                // Writing the report takes a last snapshot of the nodes, which needs some events too.
                cluster.controller().simulator().orElseThrow().allowEvents(MAX_EVENTS);
                recorder.write(file, title, List.of(failure.shrunk().message()), workload::label);
            }
        }
    }
}
