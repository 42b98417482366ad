package dev.backchain.gc.cycles;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.Blocks;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.longs.LongArrayList;

/** The blocks that may have become part of a dead cycle, each with the logical time of its last loss. */
public final class SuspectSet {
    private static final int MAX_SLOTS_CHECKED = 8;

    private final CollectorContext context;
    private final Blocks blocks;
    private final IntArrayList refs = new IntArrayList();
    private final LongArrayList times = new LongArrayList();

    /** By ref, its index in the lists plus one, or 0 if it is no suspect. */
    private int[] positions = IntArrays.EMPTY_ARRAY;

    private long time;

    SuspectSet(CollectorContext context) {
        this.context = context;
        this.blocks = context.blocks();
    }

    /** A Lamport clock, for a collector that must know which collections began after a loss. */
    public long time() {
        return time;
    }

    public void advanceTo(long heard) {
        time = Math.max(time, heard);
    }

    /**
     * Ignores a block that has a root or points to nothing, since that cannot be on a dead cycle before its next loss.
     */
    public void add(int ref) {
        if (!mayBeInDeadCycle(ref)) {
            return;
        }
        if (contains(ref)) {
            times.set(positions[ref] - 1, time);
            return;
        }
        refs.add(ref);
        times.add(time);
        positions = IntArrays.grow(positions, ref + 1);
        positions[ref] = refs.size();
    }

    /** Adds a suspect again, with a loss just before this time, unless it has had another loss since. */
    public void restore(int ref, long before) {
        if (!contains(ref) && mayBeInDeadCycle(ref)) {
            add(ref);
            times.set(positions[ref] - 1, before - 1);
        }
    }

    public boolean contains(int ref) {
        return ref < positions.length && positions[ref] != 0;
    }

    /** Removes it if its last loss was before this time, and returns whether it did. */
    public boolean takeIfOlder(int ref, long limit) {
        boolean older = contains(ref) && times.getLong(positions[ref] - 1) < limit;
        if (older) {
            remove(ref);
        }
        return older;
    }

    /** Empties the set, and returns those that are still worth a look. */
    public IntArrayList takeAll() {
        IntArrayList taken = new IntArrayList();
        for (int i = 0; i < refs.size(); i++) {
            int ref = refs.getInt(i);
            positions[ref] = 0;
            if (mayBeInDeadCycle(ref)) {
                taken.add(ref);
            }
        }
        refs.clear();
        times.clear();
        return taken;
    }

    public int size() {
        return refs.size();
    }

    public boolean isEmpty() {
        return refs.isEmpty();
    }

    void remove(int ref) {
        if (!contains(ref)) {
            return;
        }
        int last = refs.popInt();
        long lastTime = times.popLong();
        if (last != ref) {
            refs.set(positions[ref] - 1, last);
            times.set(positions[ref] - 1, lastTime);
            positions[last] = positions[ref];
        }
        positions[ref] = 0;
    }

    private boolean mayBeInDeadCycle(int ref) {
        return blocks.exists(ref) && !blocks.isRooted(ref) && !context.isCondemned(ref) && !pointsToNothing(ref);
    }

    private boolean pointsToNothing(int ref) {
        int slots = blocks.slots(ref);
        boolean nothing = slots <= MAX_SLOTS_CHECKED && !blocks.isProxy(ref);
        for (int i = 0; nothing && i < slots; i++) {
            nothing = blocks.slot(ref, i) == 0;
        }
        return nothing;
    }
}
