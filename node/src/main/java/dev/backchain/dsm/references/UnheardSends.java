package dev.backchain.dsm.references;

import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Ids;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.longs.LongArrays;

/** Internal. Counts what has gone to each peer since it was last heard, for protocols that confirm nothing one by one. */
public final class UnheardSends {
    private final PeerLinks links;
    private int[] counts = {};
    private long[] heardNanos = {};

    UnheardSends(PeerLinks links) {
        this.links = links;
    }

    public void add(int life) {
        int count = get(life);
        counts[Ids.node(life)] = count + 1;
    }

    public int get(int life) {
        int node = Ids.node(life);
        counts = IntArrays.grow(counts, node + 1);
        heardNanos = LongArrays.grow(heardNanos, node + 1);
        if (links.heardNanos(life) != heardNanos[node] && !links.isSilent(life)) {
            heardNanos[node] = links.heardNanos(life);
            counts[node] = 0;
        }
        return counts[node];
    }
}
