package dev.backchain.workload.load;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Stores very many pointers between the objects of a {@link BuiltGraph}. Each store is made on its source's home. A
 * target on another node is first sent there, and that borrowed handle is closed afterwards.
 */
final class Linker {
    private final Cluster cluster;
    private final BuiltGraph objects;
    private final Handle[] sources;
    private final int[] slots;
    private final int[] targets;
    private int count;

    Linker(Cluster cluster, BuiltGraph objects, int storesPerCall) {
        this.cluster = cluster;
        this.objects = objects;
        this.sources = new Handle[storesPerCall];
        this.slots = new int[storesPerCall];
        this.targets = new int[storesPerCall];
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
        Handle[] targetHandles = new Handle[count];
        Arrays.setAll(targetHandles, i -> objects.handle(targets[i]));
        Handle[] loans = borrow(targetHandles);
        BulkCallsByNode.group(count, i -> sources[i].node()).forEach((node, group) -> {
            int[] slotIndexes = group.toIntArray();
            Arrays.setAll(slotIndexes, i -> slots[slotIndexes[i]]);
            cluster.node(node)
                    .setAll(
                            BulkCallsByNode.pick(group, i -> sources[i]),
                            slotIndexes,
                            BulkCallsByNode.pick(group, i -> targetHandles[i]));
        });
        new BulkCallsByNode(cluster).close(Arrays.asList(loans));
        count = 0;
    }

    /**
     * Replaces each target that its source's node does not hold with a borrowed handle, and returns the borrowed
     * handles.
     */
    private Handle[] borrow(Handle[] targetHandles) {
        Long2IntOpenHashMap loanByTargetAndNode = new Long2IntOpenHashMap();
        List<Handle> lent = new ArrayList<>();
        IntArrayList borrowers = new IntArrayList();
        IntArrayList storesAndLoans = new IntArrayList();
        for (int i = 0; i < count; i++) {
            int node = sources[i].node();
            if (targetHandles[i].node() != node) {
                long key = (long) targets[i] << Integer.SIZE | node;
                if (!loanByTargetAndNode.containsKey(key)) {
                    loanByTargetAndNode.put(key, lent.size());
                    lent.add(targetHandles[i]);
                    borrowers.add(node);
                }
                storesAndLoans.add(i);
                storesAndLoans.add(loanByTargetAndNode.get(key));
            }
        }
        Handle[] loans = new BulkCallsByNode(cluster).send(lent, borrowers::getInt);
        for (int at = 0; at < storesAndLoans.size(); at += 2) {
            targetHandles[storesAndLoans.getInt(at)] = loans[storesAndLoans.getInt(at + 1)];
        }
        return loans;
    }
}
