package dev.backchain.view.report;

import dev.backchain.cluster.Cluster;
import dev.backchain.runtime.client.Controller;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.inspect.HeapView;
import dev.backchain.workload.program.ProgramWorkload;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.RunResult;
import dev.backchain.workload.run.Workload;
import dev.backchain.workload.scenario.ScenarioWorkload;
import java.nio.file.Path;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The files to make of one run; null for each that is not wanted. */
public record Outputs(
        @Nullable Path report,
        @Nullable Path events,
        @Nullable Path dot,
        @Nullable Path series) {

    /**
     * Plays a workload, and writes the files. {@code launcher} starts the cluster with the observer that it is given.
     */
    public RunResult play(
            String title,
            Workload workload,
            ResolvedConfig resolved,
            Function<ClusterObserver, Controller> launcher,
            Narrator narrator) {
        Recorder recorder = report == null ? null : new Recorder(resolved);
        SeriesFile samples = series == null ? null : new SeriesFile();
        try (EventLog log = events == null ? null : new EventLog(events, title, resolved.config(), workload::label);
                Cluster cluster = Cluster.over(
                        launcher.apply(orNone(recorder).andThen(orNone(log)).andThen(orNone(samples))))) {
            Narrator chain = narrator;
            if (samples != null) {
                samples.follow(cluster.controller());
            }
            if (log != null) {
                log.follow(cluster.controller());
                chain = log.narrator(chain);
            }
            if (recorder != null) {
                recorder.follow(cluster.controller());
                chain = recorder.narrator(chain);
                if (workload instanceof ScenarioWorkload played) {
                    recorder.show(played.scenario());
                } else if (workload instanceof ProgramWorkload played) {
                    recorder.show(played.code());
                }
            }
            RunResult result = Run.play(workload, cluster, chain);
            if (samples != null && series != null) {
                samples.write(series, result);
            }
            if (log != null) {
                log.finish(result);
            }
            if (recorder != null && report != null) {
                recorder.write(report, title, workload, result);
            }
            if (dot != null) {
                Dot.write(dot, title, HeapView.of(cluster.controller().client()), workload::label);
            }
            return result;
        }
    }

    private static ClusterObserver orNone(@Nullable ClusterObserver observer) {
        return observer == null ? ClusterObserver.NONE : observer;
    }
}
