package dev.backchain.view.report;

import dev.backchain.check.Audit;
import dev.backchain.cluster.NodeStats;
import dev.backchain.cluster.Stats;
import dev.backchain.dsm.Observer;
import dev.backchain.node.Node;
import dev.backchain.node.Probe;
import dev.backchain.protocol.wire.CountersOrBuilder;
import dev.backchain.protocol.wire.Query;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.client.ClusterCounters;
import dev.backchain.runtime.client.Controller;
import dev.backchain.runtime.client.Fault;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.host.EnvironmentFailure;
import dev.backchain.study.compare.FloatingGarbage;
import dev.backchain.study.compare.Lifetimes;
import dev.backchain.view.table.Table;
import dev.backchain.workload.run.RunResult;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;

/**
 * Samples a run at even intervals, for {@code --series}. Nodes in this JVM are read during their turns, so that sampling does
 * not change a simulation.
 */
final class SeriesFile implements ClusterObserver {
    /** With more, every other sample is dropped and the interval is doubled. */
    private static final int MAX_SAMPLES = 1000;

    private static final long FIRST_INTERVAL_NANOS = 10_000;
    private static final long POLL_NANOS = 10_000_000;

    private record Sample(long objects, long usedBytes, long visited, long messages) {
        static final Sample ZERO = new Sample(0, 0, 0, 0);

        Sample plus(Sample other, int times) {
            return new Sample(
                    objects + times * other.objects,
                    usedBytes + times * other.usedBytes,
                    visited + times * other.visited,
                    messages + times * other.messages);
        }
    }

    private final Lifetimes lifetimes = new Lifetimes();
    private final Map<Integer, Sample> byLife = new HashMap<>();
    private final Set<Integer> excluded = new HashSet<>();
    private final List<Sample> samples = new ArrayList<>();
    private Sample total = Sample.ZERO;
    private LongSupplier clock = () -> 0;
    private long startNanos;
    private long intervalNanos = FIRST_INTERVAL_NANOS;
    private volatile boolean hasProbes;
    private volatile boolean ended;

    /** Call once, as soon as the cluster has started. */
    void follow(Controller controller) {
        lifetimes.follow(controller);
        restart(ClusterClock.of(controller));
        controller.counters().onReset(() -> restart(clock));
        controller.faults().onFault(fault -> {
            if (fault.kind() == Fault.Kind.EXCLUDE) {
                exclude(fault.life());
            }
        });
        if (!hasProbes) {
            Thread poller = new Thread(null, () -> keepPolling(controller.client()), "backchain-series", 0, false);
            poller.setDaemon(true);
            poller.start();
        }
    }

    @Override
    public void observe(int life, Observer.Event event, long id, long first, long second) {
        lifetimes.observe(life, event, id, first, second);
    }

    @Override
    public Probe probe(int life) {
        hasProbes = true;
        return new Probe() {
            @Override
            public void turned(Node node) {
                update(life, node.counters());
            }
        };
    }

    /** The garbage is known only if the checker has followed the run. */
    synchronized void write(Path file, RunResult result) {
        ended = true;
        long endNanos = sampleUntilNow();
        FloatingGarbage garbage = result.audit().isPresent() ? lifetimes.finish() : null;
        Table table = new Table("micros", "objects", "garbage", "usedBytes", "visited", "collectorMessages");
        for (int i = 0; i < samples.size(); i++) {
            Sample sample = samples.get(i);
            long nanos = i * intervalNanos;
            table.row(
                    nanos / 1000,
                    sample.objects,
                    garbage == null ? "" : garbage.at(nanos),
                    sample.usedBytes,
                    sample.visited,
                    sample.messages);
        }
        Stats stats = result.stats();
        table.row(
                endNanos / 1000,
                stats.live(),
                result.audit().<Object>map(Audit::garbageLeft).orElse(""),
                stats.nodes().stream().mapToLong(NodeStats::usedBytes).sum(),
                stats.visited(),
                stats.collectorMessages());
        StringWriter text = new StringWriter();
        table.printCsv(new PrintWriter(text));
        OutputFile.write(file, text.toString());
    }

    private void keepPolling(Client client) {
        try {
            for (; !ended; LockSupport.parkNanos(POLL_NANOS)) {
                client.queries()
                        .pollAll(Query.newBuilder().setCounters(false))
                        .forEach((node, report) -> update(client.nodeStates().life(node), report.getCounters()));
            }
        } catch (IllegalStateException | EnvironmentFailure closedOrBroken) {
            // The workload notices that too, and reports it.
        }
    }

    private synchronized void restart(LongSupplier nanos) {
        clock = nanos;
        startNanos = clock.getAsLong();
        intervalNanos = FIRST_INTERVAL_NANOS;
        samples.clear();
        byLife.replaceAll((life, last) -> new Sample(last.objects, last.usedBytes, 0, 0));
        total = new Sample(total.objects, total.usedBytes, 0, 0);
    }

    private synchronized void exclude(int life) {
        Sample last = byLife.getOrDefault(life, Sample.ZERO);
        replace(life, new Sample(0, 0, last.visited, last.messages));
        excluded.add(life);
    }

    private synchronized void update(int life, CountersOrBuilder counters) {
        if (!excluded.contains(life)) {
            replace(
                    life,
                    new Sample(
                            ClusterCounters.objects(counters),
                            counters.getUsedBytes(),
                            counters.getVisited(),
                            counters.getCollectorMessages()));
        }
    }

    private void replace(int life, Sample now) {
        sampleUntilNow();
        Sample before = byLife.put(life, now);
        total = total.plus(now, 1).plus(before == null ? Sample.ZERO : before, -1);
    }

    /** Nothing has changed since the last sample, so the present totals hold for all that were due. Returns the time. */
    private long sampleUntilNow() {
        long nowNanos = clock.getAsLong() - startNanos;
        while (samples.size() * intervalNanos < nowNanos) {
            samples.add(total);
            if (samples.size() == MAX_SAMPLES) {
                for (int i = 0; i < MAX_SAMPLES / 2; i++) {
                    samples.set(i, samples.get(2 * i));
                }
                samples.subList(MAX_SAMPLES / 2, MAX_SAMPLES).clear();
                intervalNanos *= 2;
            }
        }
        return nowNanos;
    }
}
