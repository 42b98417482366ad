package dev.backchain.dsm.references;

import dev.backchain.heap.Heap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;

/** Internal. For each block, the count or weight that other nodes have of it. While that is above zero, it is a root. */
public final class Balances {
    private final Heap heap;
    private final Int2LongOpenHashMap balances = new Int2LongOpenHashMap(0);

    Balances(Heap heap) {
        this.heap = heap;
    }

    public long get(int ref) {
        return balances.get(ref);
    }

    /** The block may be gone afterwards. */
    public void change(int ref, long change) {
        long before = balances.addTo(ref, change);
        long after = before + change;
        if (after == 0) {
            balances.remove(ref);
        }
        if (before <= 0 && after > 0) {
            heap.addRoot(ref);
        } else if (before > 0 && after <= 0) {
            heap.removeRoot(ref);
        }
    }

    /** A count may be below zero when its block goes. */
    void freeing(int ref) {
        if (!balances.isEmpty()) {
            balances.remove(ref);
        }
    }
}
