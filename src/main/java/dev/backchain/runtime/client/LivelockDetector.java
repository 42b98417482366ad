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

/** Tells a cluster that has much to do from one that will never rest: that one frees nothing for far too long. */
final class LivelockDetector {
    /** How often to look: in steps of the simulator, or in real time. */
    static final long LOOK_STEPS = 500_000;

    static final long LOOK_NANOS = 1_000_000_000L;

    /** The limits grow with the heaps, since a collector may look at all of them and rightly free nothing. */
    private static final long STEPS = 2_000_000;

    private static final long STEPS_PER_WORD = 256;
    private static final long NANOS = 10_000_000_000L;
    private static final long NANOS_PER_WORD = 50_000;
    private static final int SILENCES = 10;
    private static final int MOST_NAMED = 8;

    private final Client client;
    private final ResolvedConfig blueprint;
    private final boolean simulated;
    private List<Long> achieved = List.of();
    private Map<Integer, Report> before = Map.of();
    private long looks;

    LivelockDetector(Client client, ResolvedConfig blueprint, boolean simulated) {
        this.client = client;
        this.blueprint = blueprint;
        this.simulated = simulated;
    }

    synchronized void rested() {
        achieved = List.of();
    }

    /** Throws {@link LivelockException} past the limit. */
    synchronized void look() {
        Map<Integer, Report> now = client.questions().askAll(Query.newBuilder().setCounters(false));
        List<Long> state = List.of(
                client.dispatched(),
                sum(now, Counters::getFreed),
                sum(now, Counters::getProxies),
                sum(now, Counters::getRemoteBacklinks),
                sum(now, Counters::getMutatorMessages));
        if (!state.equals(achieved)) {
            achieved = state;
            before = now;
            looks = 0;
            return;
        }
        looks++;
        long words = sum(now, Counters::getUsedBytes) / Long.BYTES;
        long nanos = Math.max(NANOS, SILENCES * blueprint.pace().silenceNanos()) + NANOS_PER_WORD * words;
        if (simulated ? looks * LOOK_STEPS >= STEPS + STEPS_PER_WORD * words : looks * LOOK_NANOS >= nanos) {
            throw new LivelockException(describe(now));
        }
    }

    /** Says which nodes are at work, and which wait for an answer. A node that waits probes its peer for ever. */
    String whatGoesOn() {
        List<String> busy = new ArrayList<>();
        List<String> waits = new ArrayList<>();
        Int2ObjectMap<Report> reports =
                client.questions().askAll(Query.newBuilder().setProgress(false));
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
        return String.join(", ", all.subList(0, Math.min(all.size(), MOST_NAMED)))
                + (all.size() > MOST_NAMED ? ", ..." : "");
    }

    private String describe(Map<Integer, Report> now) {
        long messages = sum(now, Counters::getCollectorMessages) - sum(before, Counters::getCollectorMessages);
        long visited = sum(now, Counters::getVisited) - sum(before, Counters::getVisited);
        return "the " + blueprint.collector().name() + " collector freed nothing in "
                + (simulated ? looks * LOOK_STEPS + " steps" : looks + " s") + ", sent " + messages
                + " messages, examined " + visited + " blocks, and "
                + whatGoesOn();
    }

    private static long sum(Map<Integer, Report> reports, ToLongFunction<Counters> counter) {
        return reports.values().stream()
                .map(Report::getCounters)
                .mapToLong(counter)
                .sum();
    }
}
