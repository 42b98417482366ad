package dev.backchain.check;

import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.operation.AccessOperation;
import dev.backchain.protocol.operation.NameOperation;
import dev.backchain.protocol.operation.ObjectOperation;
import dev.backchain.protocol.operation.Operation;
import dev.backchain.protocol.operation.OperationFamily;
import dev.backchain.protocol.operation.WeakOperation;
import dev.backchain.references.ReferencePlan;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.BitSet;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Judges whether a heap could be full at the moment that its node said so. It adds up, generously, what the node had to
 * keep then. Garbage counts only if a fault, the collector's promise or the timeout stood in the way of freeing it.
 */
final class OutOfMemoryOracle {
    /** More than any tracking and allocator need for a header, for a slot, and for knowing where one pointer lies. */
    private static final int BLOCK_BYTES = 80;

    private static final int SLOT_BYTES = 16;
    private static final int POINTER_BYTES = 48;

    /** An operation may use whatever was in use when the oldest batch that it overlaps with began. */
    private record OpenBatch(int oldestOverlapped, long startNanos) {}

    /**
     * The least room that one node has had at its refusals, since a time when no open batch had yet begun.
     *
     * @param strict whether garbage was left out at the last of them
     * @param forPointer what is left after the tracking has made room for one more pointer to any block
     */
    private record Room(int lastBatch, boolean strict, long bytes, long forPointer) {}

    private static final Room ALWAYS_FULL = new Room(Integer.MAX_VALUE, false, -1, -1);

    private final CheckerSettings settings;
    private final FaultHistory faults;
    private final ShadowGraph graph;
    private final Int2ObjectLinkedOpenHashMap<OpenBatch> open = new Int2ObjectLinkedOpenHashMap<>(2);
    private final Int2ObjectMap<Room> roomByLife = new Int2ObjectOpenHashMap<>(0);

    /** By node: the objects that are gone, and for which it may still have a proxy. */
    private final Int2LongOpenHashMap strayProxies = new Int2LongOpenHashMap(0);

    /** The lives whose room has been worked out since anything last changed. */
    private final IntSet upToDate = new IntOpenHashSet(0);

    private int lastBatch;
    private long largestMovedBytes;
    private Promise promise = Promise.NOTHING;
    private int promisedAfterBatch = -1;
    private boolean mayHaveAbandonedCalls;

    OutOfMemoryOracle(CheckerSettings settings, FaultHistory faults, ShadowGraph graph) {
        this.settings = settings;
        this.faults = faults;
        this.graph = graph;
    }

    /** Returns the batch's number. */
    int started() {
        // If the numbers are ever used up, all later batches count as overlapping.
        lastBatch += lastBatch < Integer.MAX_VALUE ? 1 : 0;
        mayHaveAbandonedCalls |= lastBatch == Integer.MAX_VALUE;
        int oldest = open.isEmpty() ? lastBatch : open.firstIntKey();
        open.put(
                lastBatch,
                new OpenBatch(oldest, settings.simulated() ? settings.clock().getAsLong() : 0));
        return lastBatch;
    }

    void ended(int batch) {
        open.remove(batch);
    }

    int lastBatch() {
        return lastBatch;
    }

    void promise(Promise now) {
        promisedAfterBatch = promise == now ? promisedAfterBatch : lastBatch;
        promise = now;
    }

    /** The program has stopped waiting for a call that may still be under way, and hold objects. */
    void callGivenUp() {
        mayHaveAbandonedCalls = true;
    }

    /** The cluster has settled with no fault in force. */
    void calm() {
        mayHaveAbandonedCalls = false;
        strayProxies.clear();
    }

    /** A new object is needed until the program has had its handle, or has declined it. */
    void allocated(ShadowObject shadow) {
        shadow.neededUntil = Integer.MAX_VALUE;
    }

    void noLongerUsed(@Nullable ShadowObject shadow) {
        if (shadow != null) {
            shadow.neededUntil = lastBatch;
        }
    }

    /** A slot no longer points to this object, or to null. Only a simulation tells garbage from what is needed. */
    void overwritten(long target) {
        if (target != 0 && settings.simulated()) {
            noLongerUsed(graph.find(target));
        }
    }

    void mayLeaveProxies(ShadowObject gone) {
        gone.seenBy().stream().forEach(node -> strayProxies.addTo(node, 1));
    }

    /** Both homes keep spare blocks during a move. Those are counted until the cluster is calm. */
    void moveStarted(ShadowObject shadow, int from, int to) {
        mayHaveAbandonedCalls = true;
        strayProxies.addTo(Ids.node(from), 2);
        strayProxies.addTo(
                Ids.node(to),
                2 + 2L * shadow.slots.length + bytesOf(shadow.slots.length, shadow.scalarBytes) / BLOCK_BYTES);
        largestMovedBytes = Math.max(largestMovedBytes, bytesOf(shadow.slots.length, shadow.scalarBytes));
    }

    void changed() {
        if (!upToDate.isEmpty()) {
            upToDate.clear();
        }
    }

    /** This life refuses an operation now. With {@code mayKeepGarbage}, it was not given the time to collect. */
    void refused(int life, boolean mayKeepGarbage, IntPredicate counts) {
        if (open.isEmpty()) {
            return;
        }
        Room before = roomByLife.get(life);
        boolean overlaps = before != null && before.lastBatch >= open.firstIntKey();
        boolean strict = !mayKeepGarbage && hadToCollect();
        // A bulk call is refused thousands of times in a row, and working out the room walks the whole graph.
        boolean isKnown = before != null
                && overlaps
                && (before.bytes < 0 || (upToDate.contains(life) && before.strict == strict));
        Room now = before != null && isKnown ? before : roomOf(life, strict ? reclaimable(counts) : Set.of());
        Room least = before != null && overlaps ? before : now;
        upToDate.add(life);
        roomByLife.put(
                life,
                new Room(
                        lastBatch,
                        strict,
                        Math.min(now.bytes, least.bytes),
                        Math.min(now.forPointer, least.forPointer)));
    }

    /** Whether this life has refused something since that batch began, at a moment when it may have lacked the room for this call. */
    boolean explains(Call call, int batch, int life) {
        // An excluded life's objects have left the graph, but it keeps them until it hears of its exclusion.
        Room room = faults.isExcluded(life) ? ALWAYS_FULL : roomByLife.get(life);
        if (room == null || room.lastBatch < batch) {
            return false;
        }
        Operation operation = call.operation();
        if (operation instanceof ObjectOperation.Allocate size) {
            return life == call.actor() && room.bytes < bytesOf(size.slots(), Math.max(size.scalarBytes(), 0));
        }
        if (call.family() == OperationFamily.MOVE) {
            return room.forPointer < largestMovedBytes + BLOCK_BYTES;
        }
        if (operation instanceof WeakOperation
                || (operation instanceof AccessOperation.AwaitChange && largestMovedBytes > 0)) {
            return room.bytes < BLOCK_BYTES;
        }
        if (call.target() != 0) {
            return (largestMovedBytes > 0 || life == Ids.home(call.id())) && room.forPointer < BLOCK_BYTES;
        }
        boolean mayNeedProxy = operation instanceof ObjectOperation.Send
                || operation instanceof AccessOperation.Load
                || operation instanceof NameOperation.Lookup;
        return mayNeedProxy && life == call.answerer() && room.bytes < BLOCK_BYTES;
    }

    private Room roomOf(int life, Set<ShadowObject> reclaimable) {
        int node = Ids.node(life);
        long bytes = strayProxies.get(node) * BLOCK_BYTES;
        long pointers = 0;
        for (Iterator<ShadowObject> all = graph.all().iterator(); all.hasNext(); ) {
            ShadowObject shadow = all.next();
            if (!shadow.wasSeenBy(node) || reclaimable.contains(shadow)) {
                continue;
            }
            if (shadow.home != life) {
                bytes += BLOCK_BYTES;
            } else if (!shadow.freed) {
                bytes += bytesOf(shadow.slots.length, shadow.scalarBytes);
                for (long target : shadow.slots) {
                    pointers += target == 0 ? 0 : 1;
                    // A pointer to a lost object keeps its proxy.
                    bytes += target != 0 && graph.find(target) == null ? BLOCK_BYTES : 0;
                }
            }
        }
        long room = settings.heapBytes().applyAsLong(node) - bytes - pointers * POINTER_BYTES;
        return new Room(lastBatch, false, room, room - BLOCK_BYTES - (pointers + 1) * POINTER_BYTES);
    }

    /** Whether nothing can have kept the nodes from freeing all the garbage that the collector promises to find. */
    private boolean hadToCollect() {
        OpenBatch oldest = open.get(open.firstIntKey());
        return settings.simulated()
                && !mayHaveAbandonedCalls
                && settings.references().listsHolders()
                && settings.references().promise() == ReferencePlan.Promise.AFTER_EXCLUSION
                && promisedAfterBatch < oldest.oldestOverlapped
                && !faults.mayHaveStalled(null, oldest.startNanos - 2 * settings.timeoutNanos());
    }

    /** What was garbage before any open operation could have met it, and is of a kind that the collector finds. */
    private Set<ShadowObject> reclaimable(IntPredicate counts) {
        OpenBatch oldest = open.get(open.firstIntKey());
        Predicate<ShadowObject> needed = graph.reachable(
                shadow -> shadow.hasHandle(counts)
                        || shadow.neededUntil >= oldest.oldestOverlapped
                        || (shadow.everNamed && shadow.isRoot(counts)),
                shadow -> true);
        List<ShadowObject> garbage = graph.all().filter(needed.negate()).toList();
        return new HashSet<>(LeakClassifier.unexcused(graph, garbage, promise, new BitSet(), List.of()));
    }

    private static long bytesOf(int slots, long scalarBytes) {
        return BLOCK_BYTES + (long) slots * SLOT_BYTES + scalarBytes;
    }
}
