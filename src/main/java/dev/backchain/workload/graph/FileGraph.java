package dev.backchain.workload.graph;

import dev.backchain.workload.load.ObjectGraph;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Objects;

/** The graph of a graph file. Each vertex is an object without scalars, and each edge is a slot of its source. */
final class FileGraph implements ObjectGraph {
    private final int[] firstSlot;
    private final int[] targets;
    private final int[] roots;

    FileGraph(IntArrayList slotCounts, IntArrayList edgeSources, IntArrayList edgeTargets, int[] roots) {
        this.roots = roots;
        firstSlot = new int[slotCounts.size() + 1];
        slotCounts.getElements(0, firstSlot, 0, slotCounts.size());
        for (int object = 1; object < firstSlot.length; object++) {
            firstSlot[object] += firstSlot[object - 1];
        }
        // Each entry is now where its object's slots end. Filling the slots backwards moves it to where they start.
        targets = new int[edgeSources.size()];
        for (int edge = targets.length - 1; edge >= 0; edge--) {
            targets[--firstSlot[edgeSources.getInt(edge)]] = edgeTargets.getInt(edge);
        }
    }

    @Override
    public int size() {
        return firstSlot.length - 1;
    }

    @Override
    public int slotCount(int object) {
        return firstSlot[object + 1] - firstSlot[object];
    }

    @Override
    public int target(int object, int slot) {
        return targets[firstSlot[object] + Objects.checkIndex(slot, slotCount(object))];
    }

    @Override
    public int scalarBytes(int object) {
        return 0;
    }

    @Override
    public int[] roots() {
        return roots.clone();
    }
}
