package dev.backchain.workload.program;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.EnvironmentException;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.client.Controller;
import dev.backchain.runtime.client.Spawned;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.host.StuckException;
import dev.backchain.runtime.sim.Simulator;
import dev.backchain.text.ParameterValues;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.Workload;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Runs a {@link Program} on a spawned thread, while the calling thread watches for its end. */
public final class ProgramWorkload implements Workload {

    private final ProgramCode code;
    private final ParameterValues parameters;
    private final FaultPlan faults;
    private final Duration timeLimit;
    private @Nullable ProgramFailure failure;
    private boolean reachedItsEnd;
    private long calls;
    private boolean closesHandles = true;

    /** {@code timeLimit} is in real time. */
    public ProgramWorkload(ProgramCode code, ParameterValues parameters, FaultPlan faults, Duration timeLimit) {
        this.code = code;
        this.parameters = parameters;
        this.faults = faults;
        this.timeLimit = timeLimit;
    }

    /** Leaves the program's handles open when it ends. */
    public ProgramWorkload keepingHandles() {
        closesHandles = false;
        return this;
    }

    public ProgramCode code() {
        return code;
    }

    /** How the program failed in its last run. The checker's findings are not among these. */
    public Optional<ProgramFailure> failure() {
        return Optional.ofNullable(failure);
    }

    /** Whether {@code run} returned in the last run, and so has had the chance to read all its parameters. */
    public boolean reachedItsEnd() {
        return reachedItsEnd;
    }

    /** How many calls it made in its last run. */
    public long calls() {
        return calls;
    }

    @Override
    public ResolvedConfig plan(ClusterConfig config) {
        faults.stepsFor(config);
        return ResolvedConfig.of(config);
    }

    @Override
    public void play(Cluster cluster, Run run) {
        Controller controller = cluster.controller();
        Client client = controller.client();
        failure = null;
        controller.setParameters(parameters);
        if (closesHandles) {
            client.trackHandles(false);
        }
        client.calls().setListener(run.narrator().callListener().orElse(null));
        FaultPlayer faultPlayer = FaultPlayer.start(cluster, faults, run.narrator());
        Spawned main = controller.threads().spawnMain(() -> {
            code.factory().call().run(cluster);
            return true;
        });
        StuckException stuck = awaitEnd(controller, main);
        calls = client.dispatched();
        reachedItsEnd = client.call(() -> main.result() != null);
        client.calls().setListener(null);
        List<Spawned> failed = controller.threads().unseenFailures();
        controller.threads().endAll();
        judge(failed, stuck, faultPlayer, run);
        run.startReclaiming();
        faultPlayer.finish();
        if (closesHandles) {
            controller.counters().programEnded();
            client.closeHandles();
        }
        controller
                .simulator()
                .map(Simulator::unscheduledThreads)
                .filter(names -> !names.isEmpty())
                .ifPresent(names -> run.narrator()
                        .warn(code.name()
                                + ": warning: it uses the cluster from threads that it has not spawned, or through"
                                + " futures, so a seed does not repeat its runs"));
    }

    /** Returns why the program does not end, or null. */
    private @Nullable StuckException awaitEnd(Controller controller, Spawned main) {
        try {
            controller.threads().watchdog().supervise(timeLimit, main::hasEnded);
            return null;
        } catch (StuckException stuck) {
            return stuck;
        }
    }

    private void judge(List<Spawned> failed, @Nullable StuckException stuck, FaultPlayer faultPlayer, Run run) {
        boolean endedByFault = false;
        for (Spawned thread : failed) {
            Throwable thrown = Objects.requireNonNull(thread.thrown());
            rethrowIfNotTheProgramsFault(thrown);
            if (faultPlayer.explains(thrown)) {
                // What the program does wrong after this may only follow from losing that thread.
                run.narrator().say("a fault has ended " + thread.name() + ": " + thrown.getMessage());
                endedByFault = true;
                break;
            }
            fail(ProgramFailure.of(thrown, thread.name()), run);
        }
        if (stuck != null && !endedByFault) {
            fail(ProgramFailure.of(stuck, ""), run);
        }
    }

    private void fail(ProgramFailure found, Run run) {
        if (failure == null || !failure.kind().equals(found.kind())) {
            run.fail(found.message());
        }
        failure = failure == null ? found : failure;
    }

    private static void rethrowIfNotTheProgramsFault(Throwable thrown) {
        if (thrown instanceof InputException || thrown instanceof EnvironmentException) {
            throw (RuntimeException) thrown;
        }
        if (thrown instanceof OutOfMemoryError noMemory) {
            throw noMemory;
        }
    }
}
