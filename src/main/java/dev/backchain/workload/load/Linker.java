package dev.backchain.workload.load;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Stores very many pointers between the objects of a {@link BuiltGraph}. The source's home acts, and borrows a target
 * that lives elsewhere.
 */
final class Linker {
    private final Cluster cluster;
    private final BuiltGraph objects;
    private final Handle[] sources;
    private final int[] slots;
    private final int[] targets;
    private int count;

    Linker(Cluster cluster, BuiltGraph objects, int atOnce) {
        this.cluster = cluster;
        this.objects = objects;
        this.sources = new Handle[atOnce];
        this.slots = new int[atOnce];
        this.targets = new int[atOnce];
    }

    void link(int source, int slot, int target) {
        sources[count] = objects.handle(source);
        slots[count] = slot;
        targets[count] = target;
        if (++count == sources.length) {
            finish();
        }
    }

    /** Returns when every store has been made. */
    void finish() {
        Handle[] held = new Handle[count];
        Arrays.setAll(held, i -> objects.handle(targets[i]));
        Handle[] loans = borrow(held);
        BulkCallsByNode.group(count, i -> sources[i].node()).forEach((node, group) -> {
            int[] places = group.toIntArray();
            Arrays.setAll(places, i -> slots[places[i]]);
            cluster.node(node)
                    .setAll(
                            BulkCallsByNode.pick(group, i -> sources[i]),
                            places,
                            BulkCallsByNode.pick(group, i -> held[i]));
        });
        new BulkCallsByNode(cluster).close(Arrays.asList(loans));
        count = 0;
    }

    /** Puts a loan in place of each target that its source's node does not hold, and returns the loans. */
    private Handle[] borrow(Handle[] held) {
        Long2IntOpenHashMap loanByTargetAndNode = new Long2IntOpenHashMap();
        List<Handle> lent = new ArrayList<>();
        IntArrayList borrowers = new IntArrayList();
        IntArrayList storesAndLoans = new IntArrayList();
        for (int i = 0; i < count; i++) {
            int node = sources[i].node();
            if (held[i].node() != node) {
                long key = (long) targets[i] << Integer.SIZE | node;
                if (!loanByTargetAndNode.containsKey(key)) {
                    loanByTargetAndNode.put(key, lent.size());
                    lent.add(held[i]);
                    borrowers.add(node);
                }
                storesAndLoans.add(i);
                storesAndLoans.add(loanByTargetAndNode.get(key));
            }
        }
        Handle[] loans = new BulkCallsByNode(cluster).send(lent, borrowers::getInt);
        for (int at = 0; at < storesAndLoans.size(); at += 2) {
            held[storesAndLoans.getInt(at)] = loans[storesAndLoans.getInt(at + 1)];
        }
        return loans;
    }
}
