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

/** One test's cluster, from its start to the verdict. */
final class TestCluster implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private final @Nullable Recorder recorder;
    private final Cluster cluster;
    private final Conditions conditions;

    TestCluster(ClusterConfig config, boolean recorded) {
        recorder = recorded ? new Recorder(ResolvedConfig.of(config)) : null;
        cluster = recorder == null ? Cluster.start(config) : start(recorder);
        conditions = Conditions.of(cluster);
    }

    /** Fails as {@link Cluster#start} does. */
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

    /** Heals and settles, and returns the promises that were broken. */
    List<String> judge() {
        if (!cluster.config().checked()) {
            return List.of();
        }
        try {
            cluster.controller().endFaults();
            if (!cluster.settle(PATIENCE)) {
                return List.of("the cluster did not settle within " + PATIENCE.toSeconds() + " s");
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
        lines.addAll(unmet.isEmpty() ? survivors() : unmet);
        if (recorder != null) {
            List<String> told = new ArrayList<>(failures);
            told.addAll(unmet);
            lines.add(report(reportFile, () -> recorder.write(reportFile, title, told, Ids::show)));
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

    private List<String> survivors() {
        try {
            return RetainingPaths.ofAll(cluster);
        } catch (RuntimeException e) {
            return List.of("the heaps could not be read: " + e.getMessage());
        }
    }
}
