package dev.backchain.check;

import dev.backchain.net.Network;
import dev.backchain.protocol.Cells;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.Shortage;
import dev.backchain.protocol.Status;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Judges errors: an operation may fail only if a fault, or the program itself, explains it. */
final class ErrorOracle {
    /** What one operation may cost each of those behind it, at the smallest step. */
    private static final long QUEUEING_NANOS = 200_000;

    private static final long NEVER = Long.MIN_VALUE;

    private final CheckerSettings terms;
    private final FaultHistory outages;
    private final ShadowGraph graph;
    private final OutOfMemoryOracle fullHeaps;
    private final NameChecker registers;

    /** By node: until when operations there waited for room in the heap; {@code Long.MAX_VALUE} while they do. */
    private final Int2LongMap roomAwaitedUntilNanos = new Int2LongOpenHashMap(0);

    private int underWay;
    private long handles;
    private long crowdedAtNanos = NEVER;
    private long givenUpSinceCalm;

    ErrorOracle(
            CheckerSettings terms,
            FaultHistory outages,
            ShadowGraph graph,
            OutOfMemoryOracle fullHeaps,
            NameChecker registers) {
        this.terms = terms;
        this.outages = outages;
        this.graph = graph;
        this.fullHeaps = fullHeaps;
        this.registers = registers;
    }

    void started(int operations) {
        underWay += operations;
        ended(0);
    }

    void ended(int operations) {
        if (underWay > terms.timeoutNanos() / QUEUEING_NANOS) {
            crowdedAtNanos = terms.clock().getAsLong();
        }
        underWay -= operations;
    }

    void countHandles(int change) {
        handles += change;
    }

    void callGivenUp() {
        givenUpSinceCalm++;
        fullHeaps.callGivenUp();
    }

    /** The cluster has settled with no fault in force. */
    void calm() {
        givenUpSinceCalm = 0;
        fullHeaps.calm();
    }

    void roomAwaited(int life, boolean now) {
        if (now || roomAwaitedUntilNanos.containsKey(Ids.node(life))) {
            roomAwaitedUntilNanos.put(
                    Ids.node(life), now ? Long.MAX_VALUE : terms.clock().getAsLong());
        }
    }

    int underWay() {
        return underWay;
    }

    boolean hasAnyHeapBeenFull() {
        return !roomAwaitedUntilNanos.isEmpty();
    }

    /** {@code batch} is the number of the call's batch, and {@code value} that of its result. */
    boolean explains(Call call, int batch, Status status, long value) {
        return switch (status) {
            case OK, REFUSED -> true;
            case OUT_OF_MEMORY -> explainsShortage(call, batch, value);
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
        long sinceNanos = terms.clock().getAsLong() - 2 * terms.leaseNanos();
        return !terms.simulated()
                || wasRoomAwaited(nodes, sinceNanos)
                || outages.isExcluded(holder)
                || outages.mayHaveStalled(terms.local() ? nodes : null, sinceNanos);
    }

    /** The limits beside the heap are checked by their order of magnitude, since the nodes count more exactly. */
    private boolean explainsShortage(Call call, int batch, long value) {
        return switch (Shortage.of(value)) {
            case HEAP, HEAP_STILL_COLLECTING -> fullHeaps.explains(call, batch, Shortage.life(value));
            // The runtime has measured that, and not the node.
            case JVM -> true;
            case NAMES -> call.verb() == Call.Verb.BIND && 2 * registers.bytesAtNodes() > NodeLimits.NAME_BYTES;
            case HANDLES -> 2 * (handles + underWay) > NodeLimits.HANDLES;
            case WAITING_OPERATIONS -> underWay > Network.WINDOW || givenUpSinceCalm > 0;
            case CALL_LEVELS -> false;
        };
    }

    /** At one of these nodes, or with null at any. */
    private boolean wasRoomAwaited(@Nullable BitSet nodes, long sinceNanos) {
        return roomAwaitedUntilNanos.int2LongEntrySet().stream()
                .anyMatch(node -> node.getLongValue() > sinceNanos && (nodes == null || nodes.get(node.getIntKey())));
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
        ShadowObject shadow = terms.ordered() ? graph.find(call.id()) : null;
        return shadow == null
                || call.isAboutBytes()
                || !Cells.isSlot(call.cell())
                || Cells.index(call.cell()) >= shadow.slots.length;
    }

    /** A fault that was over in the first half of the timeout is no excuse. */
    private boolean mayHaveWaited(Call call) {
        long nowNanos = terms.clock().getAsLong();
        if (crowdedAtNanos > nowNanos - terms.timeoutNanos()) {
            return true;
        }
        // A full heap ends an allocation in time. Other operations may have waited for something else before.
        if (call.verb() == Call.Verb.ALLOCATE && terms.local()) {
            return outages.isCrashed(call.actor());
        }
        if (call.verb() != Call.Verb.ALLOCATE && wasRoomAwaited(needed(call), nowNanos - terms.timeoutNanos())) {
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
        ShadowObject shadow = graph.find(call.id());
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
