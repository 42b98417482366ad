package dev.backchain.gc.timestamps;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.cycles.IncrementalTraversal;
import dev.backchain.heap.Blocks;
import it.unimi.dsi.fastutil.ints.Int2IntLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrays;

/**
 * One node's clock and stamps, and the stamps on their way to other nodes. A stamp that rises is passed on at once, and
 * does not wait for the next local collection as in Hughes's paper.
 *
 * <p>When an object's stamp rises, the markings after its old one had not ended. <em>Redo</em> is the oldest such stamp
 * since the timekeeper last asked. While a stamp is under way its sender answers for it, and learns from the
 * acknowledgement of all that the receiver has replaced since its own last answer: another stamp may have come first.
 */
final class StampTable {
    private final CollectorContext context;
    private final Blocks blocks;
    private final IncrementalTraversal flood;

    /** By life: stamps that it has yet to acknowledge; those of them that a flush waits for; and stamps that it sent. */
    private final Int2IntOpenHashMap unacknowledged = new Int2IntOpenHashMap(0);

    private final Int2IntOpenHashMap flushing = new Int2IntOpenHashMap(0);
    private final Int2IntLinkedOpenHashMap taken = new Int2IntLinkedOpenHashMap(0);
    private long oldestReplacedHere = Long.MAX_VALUE;
    private long[] stamps = LongArrays.EMPTY_ARRAY;
    private long clock;
    private long redo;

    StampTable(CollectorContext context) {
        this.context = context;
        this.blocks = context.blocks();
        this.flood = new IncrementalTraversal(context, ref -> true, (source, target) -> spread(target, of(source)));
    }

    /** No stamp here is later. */
    long clock() {
        return clock;
    }

    /** Returns whether that is news. */
    boolean advanceTo(long time) {
        boolean later = time > clock;
        clock = Math.max(clock, time);
        return later;
    }

    long of(int ref) {
        return stamps[ref];
    }

    /** A proxy's stamp is what its home has been told. */
    void created(int ref) {
        stamps = LongArrays.grow(stamps, ref + 1);
        stamps[ref] = blocks.isProxy(ref) ? 0 : clock;
    }

    /** For a caller that follows the block's pointers itself. Returns whether the stamp rose. */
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
            flood.add(ref);
        }
        return rose;
    }

    void onStamp(int from, long id, long stamp) {
        taken.addTo(from, 1);
        int ref = blocks.find(id);
        if (ref != 0 && !context.isCondemned(ref)) {
            spread(ref, stamp);
        }
    }

    void onStamped(int from, int count, long oldestReplaced) {
        redo = Math.min(redo, oldestReplaced);
        subtract(unacknowledged, from, count);
        subtract(flushing, from, count);
    }

    void step(int budget) {
        flood.step(budget);
        while (!taken.isEmpty()) {
            context.send(
                    taken.firstIntKey(),
                    StampKind.STAMPED,
                    taken.removeFirstInt(),
                    Math.min(oldestReplacedHere, clock));
        }
    }

    boolean hasWork() {
        return !flood.isIdle() || !taken.isEmpty();
    }

    /** Only the stamps sent so far are waited for: a busy program never stops making proxies. */
    void beginFlush() {
        flushing.clear();
        flushing.putAll(unacknowledged);
    }

    boolean isFlushed() {
        return flushing.isEmpty();
    }

    void forgetExcluded() {
        unacknowledged.keySet().removeIf(context::isExcluded);
        flushing.keySet().removeIf(context::isExcluded);
    }

    /** Call only when the roots have this time, and no stamp is waiting to spread. */
    long takeRedo() {
        long oldest = Math.min(redo, oldestReplacedHere);
        oldestReplacedHere = Long.MAX_VALUE;
        redo = clock;
        return oldest;
    }

    private void tellHome(long id, long stamp) {
        int home = context.home(id);
        if (!context.isExcluded(home)) {
            context.send(home, StampKind.STAMP, id, stamp);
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
