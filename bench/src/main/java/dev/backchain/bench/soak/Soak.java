package dev.backchain.bench.soak;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.EnvironmentException;
import dev.backchain.cluster.NodeStats;
import dev.backchain.cluster.OperationException;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.host.EnvironmentFailure;
import dev.backchain.runtime.up.StateFolder;
import dev.backchain.runtime.up.Supervisor;
import dev.backchain.text.Durations;
import dev.backchain.text.Numbers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** {@code Soak DURATION [SEED [PAUSE]]}: exits with 1 if anything is freed early, lost in a drain or left over, or memory grows. */
public final class Soak {
    static final int NODES = 4;

    private static final int THREADS = 4;
    private static final int SAMPLES = 20;
    private static final Duration CALM = Duration.ofSeconds(2);
    private static final Duration SETTLING = Duration.ofMinutes(1);

    private final Cluster cluster;
    private final Tally tally = new Tally();
    private volatile boolean over;

    private Soak(Cluster cluster) {
        this.cluster = cluster;
    }

    public static void main(String[] args) throws IOException, InterruptedException {
        try {
            if (args.length < 1 || args.length > 3) {
                throw new InputException("usage: Soak DURATION [SEED [PAUSE]], such as: Soak 10m 1 5ms");
            }
            Duration duration = Durations.parse(args[0]);
            long seed = args.length > 1 ? Numbers.parse("the seed", args[1], 0, Long.MAX_VALUE) : 1;
            Duration pause = Durations.parse(args.length > 2 ? args[2] : "5ms");
            System.exit(run(duration, seed, pause) ? 0 : 1);
        } catch (InputException | EnvironmentException | EnvironmentFailure e) {
            System.err.println(e.getMessage());
            System.exit(e instanceof InputException ? 2 : 3);
        }
    }

    private static boolean run(Duration duration, long seed, Duration pause) throws IOException, InterruptedException {
        Path dir = Files.createTempDirectory("backchain-soak");
        System.out.println("seed " + seed + "; the logs are in " + dir);
        // Shorter than some faults, so that operations time out and passes are abandoned.
        ClusterConfig config = ClusterConfig.of(NODES)
                .withOperationTimeout(Duration.ofSeconds(1))
                .withSilence(Duration.ofMillis(400));
        Supervisor supervisor = Supervisor.start(config, "", new StateFolder(dir), ClusterObserver.NONE);
        try (supervisor;
                Cluster cluster = Cluster.attach(dir)) {
            return new Soak(cluster).play(duration, seed, pause);
        }
    }

    private boolean play(Duration duration, long seed, Duration pause) throws InterruptedException {
        MemoryWatch memory = new MemoryWatch(cluster);
        workDuring(() -> torment(duration, new NodeKiller(cluster, tally, seed), memory), seed, pause);
        // The drains come last, because restarting nodes 1 and 2 would hide what has leaked there.
        if (!tally.isBroken()) {
            workDuring(new RollingRestart(cluster, tally, seed)::run, seed + 1, pause);
        }
        judge(memory);
        return !tally.isBroken();
    }

    /** Runs the program's threads beside the trouble. Then they let go of everything, and nothing may be left. */
    private void workDuring(Runnable trouble, long seed, Duration pause) throws InterruptedException {
        over = false;
        List<SoakProgram> mutators = new ArrayList<>();
        List<Thread> threads = new ArrayList<>();
        for (int i = 0; i < THREADS; i++) {
            mutators.add(new SoakProgram(cluster, tally, seed * THREADS + i, pause.toNanos(), () -> !over));
            threads.add(new Thread(mutators.get(i), "mutator-" + i));
            threads.get(i).start();
        }
        try {
            trouble.run();
        } finally {
            over = true;
            for (Thread thread : threads) {
                thread.join();
            }
        }
        settle();
        mutators.forEach(SoakProgram::finish);
        unbindAll();
        settle();
        checkNothingIsLeft();
    }

    private void torment(Duration duration, NodeKiller saboteur, MemoryWatch memory) {
        long startNanos = System.nanoTime();
        long sampleAtNanos = 0;
        while (System.nanoTime() - startNanos < duration.toNanos() && !tally.isBroken()) {
            saboteur.strike();
            cluster.sleep(CALM);
            long elapsedNanos = System.nanoTime() - startNanos;
            if (elapsedNanos >= sampleAtNanos) {
                memory.sample(Duration.ofNanos(elapsedNanos).toSeconds());
                sampleAtNanos += duration.toNanos() / SAMPLES;
            }
        }
    }

    private void unbindAll() {
        for (int number = 0; number < SoakProgram.NAMES; number++) {
            try {
                cluster.node(1).unbind(SoakProgram.name(number));
            } catch (OperationException e) {
                if (e.kind() != OperationException.Kind.NO_SUCH_NAME) {
                    tally.broke(
                            "cannot unbind " + SoakProgram.name(number) + " in a healed cluster: " + e.getMessage());
                }
            }
        }
    }

    private void settle() {
        if (!cluster.settle(SETTLING)) {
            tally.broke("the cluster does not settle");
        }
    }

    private void checkNothingIsLeft() {
        for (NodeStats node : cluster.stats().nodes()) {
            if (!node.isRunning()) {
                tally.broke("node " + node.id() + " has died");
            } else if (node.liveObjects() + node.usedBytes() + node.bookkeeping() > 0) {
                tally.broke("left over on " + node + ", with " + node.bookkeeping() + " entries of bookkeeping");
            }
        }
    }

    private void judge(MemoryWatch memory) {
        System.out.println();
        tally.print();
        System.out.println("objects: " + cluster.stats());
        if (tally.of(SoakProgram.WALKS) == 0) {
            tally.broke("no ring was ever walked, so nothing was shown");
        }
        memory.judge(tally);
        System.out.println(
                tally.isBroken() ? "FAILED" : "ok: nothing freed early, lost in a drain or left over, flat memory");
    }
}
