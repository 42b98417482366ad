package dev.backchain.dsm.references;

import dev.backchain.dsm.MemoryContext;
import dev.backchain.protocol.Ids;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;

/** The protocols whose home keeps only a number for each object. While that is above zero, it is a root. */
abstract sealed class BalanceReferences extends References permits CountedReferences, WeightedReferences {
    private final Int2LongOpenHashMap balances = new Int2LongOpenHashMap(0);

    /** By node: the references that have gone there since it was last heard. Nothing confirms them one by one. */
    private final int[] sentSinceHeard;

    private final long[] heardNanos;

    BalanceReferences(MemoryContext context) {
        super(context);
        this.sentSinceHeard = new int[membership.nodes() + 1];
        this.heardNanos = new long[sentSinceHeard.length];
    }

    @Override
    public final long balance(int ref) {
        return balances.get(ref);
    }

    /** The block may be gone afterwards. */
    final void changeBalance(int ref, long change) {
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

    final void countSentTo(int life) {
        sentSinceHeard[Ids.node(life)] = unconfirmedBy(life) + 1;
    }

    @Override
    public final void objectFreed(int ref) {
        if (!balances.isEmpty()) {
            balances.remove(ref);
        }
    }

    @Override
    public final int unconfirmedBy(int life) {
        int node = Ids.node(life);
        if (links.heardNanos(life) != heardNanos[node] && !links.isSilent(life)) {
            heardNanos[node] = links.heardNanos(life);
            sentSinceHeard[node] = 0;
        }
        return sentSinceHeard[node];
    }
}
