package dev.backchain.check;

import dev.backchain.protocol.Cells;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Status;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Judges errors: an operation may fail only if a fault, or the program itself, explains it. */
final class Excuses {
    /** What one operation may cost each of those behind it, at the smallest step. */
    private static final long QUEUEING_NANOS = 200_000;

    /** No allocator or collector needs more than so many times what an object asks for, headers and proxies included. */
    private static final int WASTE = 8;

    private static final int HEADER_BYTES = 128;

    private final Terms terms;
    private final Outages outages;
    private final ShadowGraph graph;
    private long askedBytes;
    private int underWay;
    private long crowdedAtNanos = Long.MIN_VALUE;

    Excuses(Terms terms, Outages outages, ShadowGraph graph) {
        this.terms = terms;
        this.outages = outages;
        this.graph = graph;
    }

    void started(int operations, int objects, long bytes) {
        askedBytes += bytes + (long) objects * HEADER_BYTES;
        underWay += operations;
        ended(0);
    }

    void ended(int operations) {
        if (underWay > terms.timeoutNanos() / QUEUEING_NANOS) {
            crowdedAtNanos = terms.clock().getAsLong();
        }
        underWay -= operations;
    }

    int underWay() {
        return underWay;
    }

    /** Whether a heap may ever have been full. */
    boolean isMemoryTight() {
        return WASTE * askedBytes > terms.heapBytes();
    }

    boolean explains(Call call, Status status) {
        return switch (status) {
            case OK, REFUSED -> true;
            case OUT_OF_MEMORY -> isMemoryTight();
            case LOST -> needsTheExcluded(call);
            case UNREACHABLE -> !terms.simulated() || mayHaveWaited(call);
            case NO_SUCH_NAME -> call.verb() == Call.Verb.LOOKUP || call.verb() == Call.Verb.UNBIND;
            case OUT_OF_RANGE -> mayBeOutOfRange(call);
            case FREED -> false;
        };
    }

    /** A pin waits for the object's home too. A collector that stops the world may wait for any node. */
    boolean explainsLapse(int grantor, int holder, long id) {
        BitSet nodes = new BitSet();
        IntStream.of(grantor, holder, Ids.home(id)).forEach(life -> nodes.set(Ids.node(life)));
        return !terms.simulated()
                || isMemoryTight()
                || outages.isExcluded(holder)
                || outages.mayHaveStalled(
                        terms.local() ? nodes : null, terms.clock().getAsLong() - 2 * terms.leaseNanos());
    }

    private boolean needsTheExcluded(Call call) {
        return call.verb() == Call.Verb.LOOKUP
                ? outages.exclusions() > 0
                : outages.isExcluded(call.actor())
                        || outages.isExcluded(call.answerer())
                        || outages.isExcluded(Ids.home(call.id()))
                        || outages.isExcluded(Ids.home(call.target()));
    }

    private boolean mayBeOutOfRange(Call call) {
        Shadow shadow = terms.ordered() ? graph.find(call.id()) : null;
        return shadow == null
                || call.isAboutBytes()
                || !Cells.isSlot(call.cell())
                || Cells.index(call.cell()) >= shadow.slots.length;
    }

    /** A fault that was over in the first half of the timeout is no excuse. */
    private boolean mayHaveWaited(Call call) {
        long nowNanos = terms.clock().getAsLong();
        if (isMemoryTight() || crowdedAtNanos > nowNanos - terms.timeoutNanos()) {
            return true;
        }
        boolean goesRound = terms.local() && terms.timeoutNanos() >= 4 * terms.silenceNanos();
        boolean needsNoBystander =
                call.verb() == Call.Verb.BIND || call.verb() == Call.Verb.LOAD || call.verb() == Call.Verb.READ_BYTES;
        if (goesRound && needsNoBystander && !outages.isMoreThanOneCrash(nowNanos - 2 * terms.timeoutNanos())) {
            return outages.isCrashed(call.actor()) || outages.isCrashed(Ids.home(call.id()));
        }
        return goesRound
                ? outages.mayHaveStalled(needed(call), nowNanos - terms.timeoutNanos() / 2)
                : !terms.local() || outages.mayHaveStalled(null, nowNanos - 2 * terms.timeoutNanos());
    }

    /** The nodes that it may wait for; null for all. */
    private @Nullable BitSet needed(Call call) {
        BitSet nodes = new BitSet();
        nodes.set(Ids.node(call.actor()));
        nodes.set(Ids.node(call.answerer()));
        Shadow shadow = graph.find(call.id());
        switch (call.verb()) {
            case BIND, UNBIND, LOOKUP -> {
                return null;
            }
            // Any node that has seen it may have a replica.
            case LOAD, STORE, COMPARE, ADD, READ_BYTES, WRITE_BYTES ->
                nodes.or(shadow == null ? nodes : shadow.seenBy());
            default -> {}
        }
        for (long id : new long[] {call.id(), call.target()}) {
            if (id != 0) {
                nodes.set(Ids.homeNode(id));
            }
        }
        return nodes;
    }
}
