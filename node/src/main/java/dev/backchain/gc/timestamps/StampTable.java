package dev.backchain.gc.timestamps;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.cycles.IncrementalTraversal;
import dev.backchain.gc.timestamps.StampMessage.Stamp;
import dev.backchain.gc.timestamps.StampMessage.Stamped;
import dev.backchain.heap.Blocks;
import it.unimi.dsi.fastutil.ints.Int2IntLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrays;

/**
 * One node's clock and stamps, and the stamps on their way to other nodes. A stamp that rises is passed on at once, and
 * does not wait for the next local collection as it does in Hughes's paper.
 *
 * <p>If an object's stamp rises, the markings later than its old stamp cannot have been complete. A node's <em>redo
 * time</em> is the oldest stamp that was replaced since the {@link ThresholdFinder} last asked. A stamp in transit
 * counts towards its sender's redo time. The acknowledgement gives the oldest stamp that the receiver has replaced for
 * any reason, because another stamp may have reached the same object first.
 */
final class StampTable {
    private final CollectorContext context;
    private final Blocks blocks;
    private final IncrementalTraversal traversal;

    /** By life, the stamps that it has yet to acknowledge. */
    private final Int2IntOpenHashMap unacknowledged = new Int2IntOpenHashMap(0);

    private final Int2IntOpenHashMap awaitedByFlush = new Int2IntOpenHashMap(0);
    private final Int2IntLinkedOpenHashMap acknowledgementsOwed = new Int2IntLinkedOpenHashMap(0);
    private long oldestReplacedHere = Long.MAX_VALUE;
    private long[] stamps = LongArrays.EMPTY_ARRAY;
    private long clock;
    private long redo;

    StampTable(CollectorContext context) {
        this.context = context;
        this.blocks = context.blocks();
        this.traversal =
                new IncrementalTraversal(context, ref -> true, (source, target) -> spread(target, stampOf(source)));
    }

    /** No stamp on this node is later than the clock. */
    long clock() {
        return clock;
    }

    /** Returns whether the clock moved. */
    boolean advanceTo(long time) {
        boolean later = time > clock;
        clock = Math.max(clock, time);
        return later;
    }

    long stampOf(int ref) {
        return stamps[ref];
    }

    /** A proxy's stamp is the last one that was sent to its home, so it starts at 0. */
    void created(int ref) {
        stamps = LongArrays.grow(stamps, ref + 1);
        stamps[ref] = blocks.isProxy(ref) ? 0 : clock;
    }

    /** Raises one stamp, for a caller that follows the block's pointers itself. Returns whether it rose. */
    boolean raise(int ref, long stamp) {
        if (stamps[ref] >= stamp) {
            return false;
        }
        if (blocks.isProxy(ref)) {
            tellHome(blocks.id(ref), stamp);
        } else {
            oldestReplacedHere = Math.min(oldestReplacedHere, stamps[ref]);
        }
        stamps[ref] = stamp;
        return true;
    }

    /** Raises the stamps of a block and of all that it reaches. Returns whether the first rose. */
    boolean spread(int ref, long stamp) {
        boolean rose = raise(ref, stamp);
        if (rose) {
            traversal.add(ref);
        }
        return rose;
    }

    void onStamp(int from, Stamp message) {
        acknowledgementsOwed.addTo(from, 1);
        int ref = blocks.find(message.objectId());
        if (ref != 0 && !context.isCondemned(ref)) {
            spread(ref, message.stamp());
        }
    }

    void onStamped(int from, Stamped message) {
        redo = Math.min(redo, message.oldestReplaced());
        subtract(unacknowledged, from, message.stamps());
        subtract(awaitedByFlush, from, message.stamps());
    }

    void step(int budget) {
        traversal.step(budget);
        while (!acknowledgementsOwed.isEmpty()) {
            int life = acknowledgementsOwed.firstIntKey();
            new Stamped(acknowledgementsOwed.removeFirstInt(), Math.min(oldestReplacedHere, clock))
                    .sendTo(context, life);
        }
    }

    boolean hasWork() {
        return !traversal.isIdle() || !acknowledgementsOwed.isEmpty();
    }

    /** Starts to wait for the acknowledgements of the stamps sent so far. A busy program never stops sending more. */
    void beginFlush() {
        awaitedByFlush.clear();
        awaitedByFlush.putAll(unacknowledged);
    }

    boolean isFlushed() {
        return awaitedByFlush.isEmpty();
    }

    void forgetExcluded() {
        unacknowledged.keySet().removeIf(context::isExcluded);
        awaitedByFlush.keySet().removeIf(context::isExcluded);
    }

    /** Call only when the roots are stamped with the clock's time, and no stamp is waiting to spread. */
    long takeRedo() {
        assert traversal.isIdle();
        long oldest = Math.min(redo, oldestReplacedHere);
        oldestReplacedHere = Long.MAX_VALUE;
        redo = clock;
        return oldest;
    }

    private void tellHome(long id, long stamp) {
        int home = context.home(id);
        if (!context.isExcluded(home)) {
            new Stamp(id, stamp).sendTo(context, home);
            unacknowledged.addTo(home, 1);
        }
    }

    private static void subtract(Int2IntMap counts, int life, int count) {
        int left = counts.remove(life) - count;
        if (left > 0) {
            counts.put(life, left);
        }
    }
}
