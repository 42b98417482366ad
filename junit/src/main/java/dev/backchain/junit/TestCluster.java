package dev.backchain.junit;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.EnvironmentException;
import dev.backchain.config.ClusterConfig;
import dev.backchain.protocol.Ids;
import dev.backchain.runtime.host.EnvironmentFailure;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.view.report.Recorder;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The cluster of one test: starts it, checks it after the test, and explains a failure. */
final class TestCluster implements AutoCloseable {
    private static final Duration SETTLE_TIMEOUT = Duration.ofMinutes(2);

    private final @Nullable Recorder recorder;
    private final Cluster cluster;
    private final Conditions conditions;

    TestCluster(ClusterConfig config, boolean recorded) {
        recorder = recorded ? new Recorder(ResolvedConfig.of(config)) : null;
        cluster = recorder == null ? Cluster.start(config) : start(recorder);
        conditions = Conditions.of(cluster);
    }

    /** Throws the same public exception as {@link Cluster#start} if the cluster cannot start. */
    static Cluster start(Recorder recorder) {
        try {
            return recorder.start();
        } catch (EnvironmentFailure e) {
            throw new EnvironmentException(String.valueOf(e.getMessage()));
        }
    }

    Cluster cluster() {
        return cluster;
    }

    Conditions conditions() {
        return conditions;
    }

    /** Heals the cluster and lets it settle. Returns what the checker has found wrong. */
    List<String> settleAndCheck() {
        if (!cluster.config().checked()) {
            return List.of();
        }
        try {
            cluster.controller().endFaults();
            if (!cluster.settle(SETTLE_TIMEOUT)) {
                return List.of("the cluster did not settle within " + SETTLE_TIMEOUT.toSeconds() + " s");
            }
            return cluster.check().faults().stream()
                    .map(fault -> "the checker: " + fault)
                    .toList();
        } catch (RuntimeException e) {
            return List.of("the checker could not judge the cluster: " + e);
        }
    }

    /** Writes the report, and returns the lines that help to find a failure's cause. */
    String diagnose(String title, List<String> failures, Path reportFile) {
        List<String> lines = new ArrayList<>(List.of(Settings.describe(cluster.config())));
        List<String> unmet = conditions.unmet();
        lines.addAll(unmet.isEmpty() ? explainLiveObjects() : unmet);
        if (recorder != null) {
            List<String> reported = new ArrayList<>(failures);
            reported.addAll(unmet);
            lines.add(report(reportFile, () -> recorder.write(reportFile, title, reported, Ids::show)));
        }
        return String.join("\n", lines);
    }

    /** A report that cannot be written must not hide the failure that it is about. */
    static String report(Path file, Runnable writer) {
        try {
            writer.run();
            return "report: " + file.toUri();
        } catch (EnvironmentException | EnvironmentFailure | IllegalStateException e) {
            return "no report: " + e.getMessage();
        }
    }

    @Override
    public void close() {
        cluster.close();
    }

    private List<String> explainLiveObjects() {
        try {
            return RetainingPaths.ofAll(cluster);
        } catch (RuntimeException e) {
            return List.of("the heaps could not be read: " + e.getMessage());
        }
    }
}
