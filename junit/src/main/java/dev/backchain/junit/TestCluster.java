package dev.backchain.junit;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.EnvironmentException;
import dev.backchain.config.ClusterConfig;
import dev.backchain.protocol.Ids;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.client.OpenHandles;
import dev.backchain.runtime.client.Spawned;
import dev.backchain.runtime.client.SpawnedThreads;
import dev.backchain.runtime.host.EnvironmentFailure;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.host.StuckException;
import dev.backchain.runtime.sim.Simulator;
import dev.backchain.view.report.Recorder;
import dev.backchain.workload.program.FaultPlan;
import dev.backchain.workload.program.FaultPlayer;
import dev.backchain.workload.program.ProgramFailure;
import dev.backchain.workload.run.Narrator;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The cluster of one test: starts it, checks it after the test, and explains a failure. */
final class TestCluster implements AutoCloseable {
    private static final Duration SETTLE_TIMEOUT = Duration.ofMinutes(2);

    private final @Nullable Recorder recorder;
    private final Cluster cluster;
    private final Conditions conditions;
    private final @Nullable OpenHandles openHandles;
    private final FaultPlayer faults;

    TestCluster(ClusterConfig config, WithCluster wanted, FaultPlan faultPlan) {
        recorder = wanted.report() ? new Recorder(ResolvedConfig.of(config)) : null;
        cluster = recorder == null ? Cluster.start(config) : start(recorder);
        conditions = Conditions.of(cluster);
        Client client = cluster.controller().client();
        openHandles = wanted.failOnOpenHandles() ? client.trackHandles(true) : null;
        client.calls().setListener(recorder == null ? null : recorder.callListener());
        try {
            faults = FaultPlayer.start(cluster, faultPlan, Narrator.SILENT);
        } catch (RuntimeException e) {
            cluster.close();
            throw e;
        }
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

    /** Whether the test threw this because of a fault, or waited in vain for a thread that a fault had ended. */
    boolean isExplainedByFaults(Throwable thrown) {
        return faults.explains(thrown) || faults.hasEndedAThread();
    }

    /** Ends the spawned threads. Returns what has gone wrong in them, as far as the test has not seen it. */
    List<ProgramFailure> endThreads() {
        SpawnedThreads threads = cluster.controller().threads();
        cluster.controller().client().calls().setListener(null);
        List<ProgramFailure> failures = new ArrayList<>();
        for (Spawned thread : faults.hasEndedAThread() ? List.<Spawned>of() : threads.unseenFailures()) {
            failures.add(ProgramFailure.of(Objects.requireNonNull(thread.thrown()), thread.name()));
        }
        try {
            threads.watchdog().throwIfUntold();
        } catch (StuckException stuck) {
            failures.add(ProgramFailure.of(stuck, ""));
        }
        if (!cluster.controller().client().isClosed()) {
            threads.endAll();
        }
        return failures;
    }

    /** Empty unless the test has asked for this. */
    List<String> openHandles() {
        return openHandles == null ? List.of() : cluster.controller().client().call(openHandles::describe);
    }

    /** Heals the cluster and lets it settle. Returns what the checker has found wrong. */
    List<String> settleAndCheck() {
        if (!cluster.config().checked()) {
            return List.of();
        }
        try {
            faults.finish();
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

    /** Says how to run the test again. Awaitility polls while the test waits, so its threads change no order. */
    String describe() {
        List<String> ownThreads = cluster.controller()
                .client()
                .call(() -> cluster.controller()
                        .simulator()
                        .map(Simulator::unscheduledThreads)
                        .orElse(List.of()));
        return Settings.describe(
                cluster.config(),
                ownThreads.stream()
                        .filter(name -> !name.startsWith("awaitility"))
                        .toList());
    }

    /** What keeps objects alive, if the test has waited for their end or has counted them. Otherwise it would only mislead. */
    List<String> explainObjects() {
        List<String> unmet = conditions.unmet();
        return unmet.isEmpty() && cluster.controller().counters().hasBeenRead() ? explainLiveObjects() : unmet;
    }

    /** Returns the line that points to the report; none if nothing was recorded. */
    List<String> writeReport(String title, List<String> failures, Path file) {
        return recorder == null
                ? List.of()
                : List.of(report(file, () -> recorder.write(file, title, failures, Ids::show)));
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
