package dev.backchain.gc.cycles;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.Blocks;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.longs.LongArrayList;

/** The blocks that may have become part of a dead cycle, each with the logical time of its last loss. */
public final class SuspectSet {
    private static final int SLOTS_LOOKED_AT = 8;

    private final CollectorContext context;
    private final Blocks blocks;
    private final IntArrayList refs = new IntArrayList();
    private final LongArrayList times = new LongArrayList();

    /** By ref: its place in the lists, from 1; or 0. */
    private int[] places = IntArrays.EMPTY_ARRAY;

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

    /** One that is rooted, or plainly points to nothing, is no suspect: it cannot die in a cycle without another loss. */
    public void add(int ref) {
        if (!mayBeInDeadCycle(ref)) {
            return;
        }
        if (contains(ref)) {
            times.set(places[ref] - 1, time);
            return;
        }
        refs.add(ref);
        times.add(time);
        places = IntArrays.grow(places, ref + 1);
        places[ref] = refs.size();
    }

    /** Takes back one whose loss was before this time, unless it has had another since. */
    public void restore(int ref, long before) {
        if (!contains(ref) && mayBeInDeadCycle(ref)) {
            add(ref);
            times.set(places[ref] - 1, before - 1);
        }
    }

    public boolean contains(int ref) {
        return ref < places.length && places[ref] != 0;
    }

    /** Removes it if its last loss was before this time, and returns whether it did. */
    public boolean takeIfOlder(int ref, long than) {
        boolean older = contains(ref) && times.getLong(places[ref] - 1) < than;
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
            places[ref] = 0;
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
            refs.set(places[ref] - 1, last);
            times.set(places[ref] - 1, lastTime);
            places[last] = places[ref];
        }
        places[ref] = 0;
    }

    private boolean mayBeInDeadCycle(int ref) {
        return blocks.exists(ref) && !blocks.isRooted(ref) && !context.isCondemned(ref) && !pointsToNothing(ref);
    }

    private boolean pointsToNothing(int ref) {
        int slots = blocks.slots(ref);
        boolean nothing = slots <= SLOTS_LOOKED_AT && !blocks.isProxy(ref);
        for (int i = 0; nothing && i < slots; i++) {
            nothing = blocks.slot(ref, i) == 0;
        }
        return nothing;
    }
}
