package dev.backchain.dsm.moves;

import dev.backchain.dsm.MemoryContext;
import dev.backchain.heap.Heap;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Whereabouts;
import it.unimi.dsi.fastutil.longs.Long2LongLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayFIFOQueue;

/**
 * Says where an object is, for those who have only its id. No forwarder is kept for them, so a node remembers the latest
 * objects that have left it, or that have been freed here after they came from elsewhere.
 */
public final class DepartureLog {
    private static final int KEPT = 1 << 18;

    private final Heap heap;
    private final int self;
    private final Long2LongLinkedOpenHashMap latest = new Long2LongLinkedOpenHashMap(0);

    /** Pairs of id and whereabouts that are newer than {@link #latest}. A drain adds millions, and mostly nobody asks. */
    private final LongArrayFIFOQueue unsorted = new LongArrayFIFOQueue(1);

    private int departures;
    private boolean hasForgotten;

    public DepartureLog(MemoryContext context) {
        this.heap = context.heap();
        this.self = context.links().self();
    }

    public Whereabouts find(long id) {
        int ref = heap.find(id);
        if (ref != 0 && !heap.isProxy(ref)) {
            return Whereabouts.HERE;
        }
        while (!unsorted.isEmpty()) {
            latest.putAndMoveToLast(unsorted.dequeueLong(), unsorted.dequeueLong());
            if (latest.size() > KEPT) {
                latest.removeFirstLong();
                hasForgotten = true;
            }
        }
        if (latest.containsKey(id)) {
            return Whereabouts.of(latest.get(id));
        }
        return Ids.home(id) == self && !hasForgotten ? Whereabouts.FREED : Whereabouts.UNKNOWN;
    }

    /** Must hear of every object that is about to be freed. */
    public void freeing(int ref) {
        if (heap.hasMovedHere(ref)) {
            put(heap.id(ref), Whereabouts.FREED);
        }
    }

    Whereabouts left(long id, int to) {
        Whereabouts whereabouts = new Whereabouts(Whereabouts.Kind.LEFT, to, ++departures);
        put(id, whereabouts);
        return whereabouts;
    }

    private void put(long id, Whereabouts whereabouts) {
        if (unsorted.size() == 2 * KEPT) {
            // What was sorted earlier of this object is out of date.
            latest.remove(unsorted.dequeueLong());
            unsorted.dequeueLong();
            hasForgotten = true;
        }
        unsorted.enqueue(id);
        unsorted.enqueue(whereabouts.value());
    }
}
