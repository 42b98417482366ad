package dev.backchain.runtime.host;

import dev.backchain.protocol.wire.LinkFault;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.stream.IntStream;

/** The faults that have been laid on one node's links. They act in the transport: the node knows nothing of them. */
public final class LinkFaults {
    /** What the transport has to do about a change. */
    public interface Connections {
        /** Breaks the connections with this node, and loses what is on them. */
        void sever(int node);

        /** Frames for this node may flow again. */
        void reopen(int node);
    }

    private final IntSet held = new IntLinkedOpenHashSet(0);
    private final IntSet cut = new IntLinkedOpenHashSet(0);

    public void apply(LinkFault fault, Connections connections) {
        IntArrayList nodes = new IntArrayList(fault.getNodesList());
        switch (fault.getKind()) {
            case HOLD -> held.addAll(nodes);
            case RESUME -> {
                held.removeAll(nodes);
                nodes.forEach(connections::reopen);
            }
            case CUT -> {
                cut.addAll(nodes);
                nodes.forEach(connections::sever);
            }
            case BREAK -> nodes.forEach(connections::sever);
            default -> {
                nodes.addAll(held);
                nodes.addAll(cut);
                held.clear();
                cut.clear();
                nodes.forEach(connections::reopen);
            }
        }
    }

    public boolean holds(int node) {
        return held.contains(node);
    }

    public boolean cuts(int node) {
        return cut.contains(node);
    }

    /** The nodes that this one cannot send to, among so many. */
    int[] blocked(int nodes) {
        return IntStream.concat(held.intStream(), cut.intStream())
                .filter(node -> node >= 1 && node <= nodes)
                .toArray();
    }
}
