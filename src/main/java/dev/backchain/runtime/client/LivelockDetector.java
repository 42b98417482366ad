package dev.backchain.runtime.client;

import dev.backchain.protocol.wire.Counters;
import dev.backchain.protocol.wire.Progress;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.Report;
import dev.backchain.runtime.host.ResolvedConfig;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;

/** Tells a cluster that has much to do from one that will never rest, by how long it goes without making progress. */
final class LivelockDetector {
    /** How often to check: in steps of the simulator, or else in real time. */
    static final long CHECK_INTERVAL_STEPS = 500_000;

    static final long CHECK_INTERVAL_NANOS = 1_000_000_000L;

    /** The limits grow with the heaps, since a collector may have to examine all of them and then free nothing. */
    private static final long BASE_LIMIT_STEPS = 2_000_000;

    private static final long STEPS_PER_WORD = 256;
    private static final long BASE_LIMIT_NANOS = 10_000_000_000L;
    private static final long NANOS_PER_WORD = 50_000;
    private static final int LIMIT_IN_SILENCE_TIMEOUTS = 10;
    private static final int MAX_NODES_NAMED = 8;

    private final Client client;
    private final ResolvedConfig config;
    private final boolean simulated;
    private List<Long> lastProgress = List.of();
    private Map<Integer, Report> reportsAtLastProgress = Map.of();
    private long checksWithoutProgress;

    LivelockDetector(Client client, ResolvedConfig config, boolean simulated) {
        this.client = client;
        this.config = config;
        this.simulated = simulated;
    }

    void reset() {
        client.run(() -> lastProgress = List.of());
    }

    /** Throws {@link LivelockException} if the cluster has made no progress for longer than the limit. */
    void check() {
        client.run(this::checkUnderLock);
    }

    private void checkUnderLock() {
        Map<Integer, Report> reports =
                client.queries().askAll(Query.newBuilder().setCounters(false));
        List<Long> progress = List.of(
                client.dispatched(),
                sum(reports, Counters::getFreed),
                sum(reports, Counters::getProxies),
                sum(reports, Counters::getRemoteBacklinks),
                sum(reports, Counters::getMutatorMessages));
        if (!progress.equals(lastProgress)) {
            lastProgress = progress;
            reportsAtLastProgress = reports;
            checksWithoutProgress = 0;
            return;
        }
        checksWithoutProgress++;
        long words = sum(reports, Counters::getUsedBytes) / Long.BYTES;
        long limitNanos = Math.max(
                        BASE_LIMIT_NANOS,
                        LIMIT_IN_SILENCE_TIMEOUTS * config.timing().silenceNanos())
                + NANOS_PER_WORD * words;
        if (simulated
                ? checksWithoutProgress * CHECK_INTERVAL_STEPS >= BASE_LIMIT_STEPS + STEPS_PER_WORD * words
                : checksWithoutProgress * CHECK_INTERVAL_NANOS >= limitNanos) {
            throw new LivelockException(describe(reports));
        }
    }

    /**
     * Says which nodes are at work, and which wait for an answer. A waiting node never rests, since it probes its peer.
     */
    String describeActivity() {
        List<String> busy = new ArrayList<>();
        List<String> waits = new ArrayList<>();
        Int2ObjectMap<Report> reports =
                client.queries().askAll(Query.newBuilder().setProgress(false));
        reports.keySet().intStream().sorted().forEach(node -> {
            Progress progress = reports.get(node).getProgress();
            progress.getAwaitedList().stream()
                    .filter(peer -> !progress.getSilentList().contains(peer))
                    .forEach(peer -> waits.add("node " + node + " waits for node " + peer));
            if (progress.getBusy() && progress.getAwaitedCount() == 0) {
                busy.add("node " + node);
            }
        });
        List<String> clauses = new ArrayList<>();
        if (!busy.isEmpty()) {
            clauses.add("still has work on " + firstFew(busy));
        }
        if (!waits.isEmpty()) {
            clauses.add("has an ask that is not answered: " + firstFew(waits));
        }
        return clauses.isEmpty() ? "keeps waking its nodes" : String.join(", and ", clauses);
    }

    private static String firstFew(List<String> all) {
        return String.join(", ", all.subList(0, Math.min(all.size(), MAX_NODES_NAMED)))
                + (all.size() > MAX_NODES_NAMED ? ", ..." : "");
    }

    private String describe(Map<Integer, Report> reports) {
        long messages = sum(reports, Counters::getCollectorMessages)
                - sum(reportsAtLastProgress, Counters::getCollectorMessages);
        long visited = sum(reports, Counters::getVisited) - sum(reportsAtLastProgress, Counters::getVisited);
        return "the " + config.collector().name() + " collector freed nothing in "
                + (simulated ? checksWithoutProgress * CHECK_INTERVAL_STEPS + " steps" : checksWithoutProgress + " s")
                + ", sent " + messages
                + " messages, examined " + visited + " blocks, and "
                + describeActivity();
    }

    private static long sum(Map<Integer, Report> reports, ToLongFunction<Counters> counter) {
        return reports.values().stream()
                .map(Report::getCounters)
                .mapToLong(counter)
                .sum();
    }
}
