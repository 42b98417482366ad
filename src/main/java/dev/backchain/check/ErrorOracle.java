package dev.backchain.check;

import dev.backchain.net.Network;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.Shortage;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.AccessOperation;
import dev.backchain.protocol.operation.MoveOperation;
import dev.backchain.protocol.operation.NameOperation.Bind;
import dev.backchain.protocol.operation.NameOperation.Lookup;
import dev.backchain.protocol.operation.NameOperation.Unbind;
import dev.backchain.protocol.operation.ObjectOperation.Allocate;
import dev.backchain.protocol.operation.OperationFamily;
import dev.backchain.protocol.operation.WeakOperation;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Judges errors: an operation may fail only if a fault, or the program itself, explains it. */
final class ErrorOracle {
    /** How long one operation may delay those behind it, with the smallest step of the collector. */
    private static final long QUEUEING_NANOS = 200_000;

    private static final int TRIPS_PER_MOVE = 16;
    private static final long NEVER = Long.MIN_VALUE;

    private final CheckerSettings settings;
    private final FaultHistory faults;
    private final ShadowGraph graph;
    private final OutOfMemoryOracle outOfMemory;
    private final NameChecker names;

    /** By node: until when operations there waited for room in the heap; {@code Long.MAX_VALUE} while they do. */
    private final Int2LongMap roomAwaitedUntilNanos = new Int2LongOpenHashMap(0);

    private int underWay;
    private long handles;
    private long changeWaits;
    private long overloadedAtNanos = NEVER;
    private long givenUpSinceCalm;

    /** The lives that a drain may have reached, and so may have closed their handles. */
    private final IntSet draining = new IntOpenHashSet(0);

    private int openMoves;
    private boolean hasMoves;
    private long movesQueuedAtNanos = NEVER;

    ErrorOracle(
            CheckerSettings settings,
            FaultHistory faults,
            ShadowGraph graph,
            OutOfMemoryOracle outOfMemory,
            NameChecker names) {
        this.settings = settings;
        this.faults = faults;
        this.graph = graph;
        this.outOfMemory = outOfMemory;
        this.names = names;
    }

    void started(int operations) {
        underWay += operations;
        ended(0);
    }

    void ended(int operations) {
        if (underWay > settings.timeoutNanos() / QUEUEING_NANOS) {
            overloadedAtNanos = settings.clock().getAsLong();
        }
        underWay -= operations;
    }

    void called(Call call) {
        if (call.operation() instanceof MoveOperation.Drain) {
            draining.add(call.actor());
        }
        hasMoves |= call.family() == OperationFamily.MOVE;
        openMoves += call.family() == OperationFamily.MOVE ? 1 : 0;
        noteQueuedMoves();
        changeWaits += call.operation() instanceof AccessOperation.AwaitChange ? 1 : 0;
    }

    void returned(Call call) {
        noteQueuedMoves();
        openMoves -= call.family() == OperationFamily.MOVE ? 1 : 0;
    }

    /** The moves of one object take turns, so on slow links a few of them use up the timeout. */
    private void noteQueuedMoves() {
        if (openMoves > 0
                && (double) openMoves * TRIPS_PER_MOVE * (faults.latencyNanos() + QUEUEING_NANOS)
                        > settings.timeoutNanos() / 2.0) {
            movesQueuedAtNanos = settings.clock().getAsLong();
        }
    }

    void countHandles(int change) {
        handles += change;
    }

    void callGivenUp() {
        givenUpSinceCalm++;
        outOfMemory.callGivenUp();
    }

    /** The cluster has settled with no fault in force. */
    void calm() {
        givenUpSinceCalm = 0;
        outOfMemory.calm();
    }

    void roomAwaited(int life, boolean now) {
        if (now || roomAwaitedUntilNanos.containsKey(Ids.node(life))) {
            roomAwaitedUntilNanos.put(
                    Ids.node(life), now ? Long.MAX_VALUE : settings.clock().getAsLong());
        }
    }

    boolean hasDrained() {
        return !draining.isEmpty();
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
            case LOST -> needsExcludedNode(call);
            case UNREACHABLE -> !settings.simulated() || mayHaveWaited(call);
            case NO_SUCH_NAME -> call.operation() instanceof Lookup || call.operation() instanceof Unbind;
            case OUT_OF_RANGE -> mayBeOutOfRange(call);
            case FREED -> call.operation() instanceof AccessOperation.AwaitChange && mayBeGone(call.id());
        };
    }

    /** A pin waits for the object's home too. A collector that stops the world may wait for any node. */
    boolean explainsLapse(int grantor, int holder, long id) {
        BitSet nodes = new BitSet();
        IntStream.of(grantor, holder, Ids.home(id)).forEach(life -> nodes.set(Ids.node(life)));
        long sinceNanos = settings.clock().getAsLong() - 2 * settings.leaseNanos();
        return !settings.simulated()
                || wasRoomAwaited(nodes, sinceNanos)
                || faults.isExcluded(holder)
                || faults.mayHaveStalled(settings.local() ? nodes : null, sinceNanos);
    }

    /** The limits beside the heap are checked by their order of magnitude, since the nodes count more exactly. */
    private boolean explainsShortage(Call call, int batch, long value) {
        return switch (Shortage.of(value)) {
            case HEAP, HEAP_STILL_COLLECTING -> outOfMemory.explains(call, batch, Shortage.life(value));
            // The runtime measures the JVM's memory, so that is not the node's claim.
            case JVM -> true;
            case NAMES -> call.operation() instanceof Bind && 2 * names.bytesAtNodes() > NodeLimits.NAME_BYTES;
            case HANDLES -> 2 * (handles + underWay) > NodeLimits.HANDLES;
            case WAITING_OPERATIONS ->
                underWay > Network.WINDOW || givenUpSinceCalm > 0 || changeWaits > NodeLimits.CHANGE_WAITS;
            case CALL_LEVELS -> false;
        };
    }

    /** At one of these nodes, or with null at any. */
    private boolean wasRoomAwaited(@Nullable BitSet nodes, long sinceNanos) {
        return roomAwaitedUntilNanos.int2LongEntrySet().stream()
                .anyMatch(node -> node.getLongValue() > sinceNanos && (nodes == null || nodes.get(node.getIntKey())));
    }

    /** Across processes, the answer may be here before the event of the free. */
    private boolean mayBeGone(long id) {
        ShadowObject shadow = graph.find(id);
        return !settings.ordered() || shadow == null || shadow.condemned;
    }

    private boolean needsExcludedNode(Call call) {
        return call.operation() instanceof Lookup
                ? faults.exclusions() > 0
                : faults.isExcluded(call.actor())
                        || faults.isExcluded(call.answerer())
                        || mayBeLost(call.id())
                        || mayBeLost(call.target())
                        || (call.family() == OperationFamily.MOVE && faults.exclusions() > 0)
                        || draining.contains(call.actor())
                        || mayHaveAskedFormerHome(call);
    }

    /** A wait for a change holds nothing, so a move does not wait for its answer to arrive. */
    private boolean mayHaveAskedFormerHome(Call call) {
        return call.operation() instanceof AccessOperation.AwaitChange && hasMoves && faults.exclusions() > 0;
    }

    private boolean mayBeLost(long id) {
        return faults.isExcluded(graph.home(id))
                || graph.isDoubtful(id)
                || (!settings.ordered() && graph.home(id) != Ids.home(id) && faults.exclusions() > 0);
    }

    /** A move waits for every holder, and a frozen weak reference for every node of a pass. */
    private boolean mayNeedAnyNode(Call call) {
        ShadowObject shadow = graph.find(call.id());
        boolean hasMoved = shadow == null ? graph.home(call.id()) != Ids.home(call.id()) : shadow.hasMoved;
        ShadowObject target = graph.find(call.target());
        return hasMoved
                || (target != null && target.hasMoved)
                || call.family() == OperationFamily.MOVE
                || call.operation() instanceof WeakOperation;
    }

    private boolean mayBeOutOfRange(Call call) {
        if (!(call.operation() instanceof AccessOperation.OnCell access)) {
            return call.operation() instanceof AccessOperation.ReadBytes
                    || call.operation() instanceof AccessOperation.WriteBytes;
        }
        ShadowObject shadow = settings.ordered() ? graph.find(call.id()) : null;
        return shadow == null || !access.cell().isSlot() || access.cell().index() >= shadow.slots.length;
    }

    /** Whether a fault explains a timeout. One that ended in the first half of the timeout does not. */
    private boolean mayHaveWaited(Call call) {
        long nowNanos = settings.clock().getAsLong();
        if (overloadedAtNanos > nowNanos - settings.timeoutNanos()) {
            return true;
        }
        // An allocation on a full heap is refused before its timeout. Other operations may first have waited for
        // something else.
        if (faults.hasClockBeenOff(Ids.node(call.actor()), nowNanos - settings.timeoutNanos())) {
            return true;
        }
        if (call.operation() instanceof Allocate && settings.local()) {
            return faults.isCrashed(call.actor());
        }
        if (!(call.operation() instanceof Allocate)
                && wasRoomAwaited(needed(call), nowNanos - settings.timeoutNanos())) {
            return true;
        }
        long longAgoNanos = nowNanos - 2 * settings.timeoutNanos();
        if (mayNeedAnyNode(call)
                && (movesQueuedAtNanos > longAgoNanos
                        || wasRoomAwaited(null, longAgoNanos)
                        || faults.mayHaveStalled(null, longAgoNanos))) {
            return true;
        }
        boolean bypassesSilentNodes = settings.local() && settings.timeoutNanos() >= 4 * settings.silenceNanos();
        boolean needsOnlyHome = call.operation() instanceof Bind || call.family() == OperationFamily.READ;
        if (bypassesSilentNodes
                && needsOnlyHome
                && !faults.isMoreThanOneCrash(nowNanos - 2 * settings.timeoutNanos())) {
            return faults.isCrashed(call.actor()) || faults.isCrashed(Ids.home(call.id()));
        }
        return bypassesSilentNodes
                ? faults.mayHaveStalled(needed(call), nowNanos - settings.timeoutNanos() / 2)
                : !settings.local() || faults.mayHaveStalled(null, nowNanos - 2 * settings.timeoutNanos());
    }

    /** The nodes that it may wait for; null for all. */
    private @Nullable BitSet needed(Call call) {
        BitSet nodes = new BitSet();
        nodes.set(Ids.node(call.actor()));
        nodes.set(Ids.node(call.answerer()));
        ShadowObject shadow = graph.find(call.id());
        if (call.family() == OperationFamily.NAME) {
            return null;
        }
        if (shadow != null && (call.family() == OperationFamily.READ || call.family() == OperationFamily.WRITE)) {
            // Any node that has seen the object may have a replica.
            nodes.or(shadow.seenBy());
        }
        for (long id : new long[] {call.id(), call.target()}) {
            if (id != 0) {
                nodes.set(Ids.homeNode(id));
            }
        }
        return nodes;
    }
}
