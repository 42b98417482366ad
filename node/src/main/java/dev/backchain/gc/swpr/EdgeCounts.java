package dev.backchain.gc.swpr;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.BlockWords;
import dev.backchain.heap.Blocks;
import dev.backchain.heap.PointerWords;

/**
 * Each block's weight, and its counts of strong, weak and phantom edges. An edge is strong if its source is lighter than its
 * target. So strong edges form no cycle, and following them backward ends at a root or at a block that is a suspect.
 */
final class EdgeCounts {
    private final Blocks blocks;
    private final PointerWords edges;
    private final BlockWords weights;
    private final BlockWords heaviestSources;
    private final BlockWords strong;
    private final BlockWords weak;
    private final BlockWords phantom;

    EdgeCounts(CollectorContext context) {
        this.blocks = context.blocks();
        this.edges = context.pointerWords();
        this.weights = context.blockWords();
        this.heaviestSources = context.blockWords();
        this.strong = context.blockWords();
        this.weak = context.blockWords();
        this.phantom = context.blockWords();
    }

    /** A new proxy keeps the weight 0, which is also the word of a new holder's edge. So registering needs no message of ours. */
    void created(int ref) {
        weights.set(ref, blocks.isProxy(ref) ? 0 : 1);
    }

    long weight(int ref) {
        return weights.get(ref);
    }

    long phantomEdges(int ref) {
        return phantom.get(ref);
    }

    boolean isSupported(int ref) {
        return strong.get(ref) > 0 || blocks.isRooted(ref);
    }

    long word(Edge edge) {
        return edge.isRemote()
                ? edges.getOfHolder(edge.target(), edge.place())
                : edges.get(edge.source(), edge.place());
    }

    void add(Edge edge, long word) {
        if (edge.isRemote()) {
            edges.setOfHolder(edge.target(), edge.place(), word);
        } else {
            edges.set(edge.source(), edge.place(), word);
        }
        countOf(edge.target(), word).add(edge.target(), 1);
        heaviestSources.set(edge.target(), Math.max(heaviestSources.get(edge.target()), word));
    }

    void remove(Edge edge) {
        int target = edge.target();
        countOf(target, word(edge)).add(target, -1);
        if (strong.get(target) == 0 && weak.get(target) == 0) {
            heaviestSources.set(target, 0);
        }
    }

    void replace(Edge edge, long word) {
        remove(edge);
        add(edge, word);
    }

    /**
     * Makes the block just heavier than all its sources, which turns its weak edges strong. Its own edges then show the wrong
     * weight, so this is only for a block that makes them phantom.
     */
    void toggle(int ref) {
        weights.set(ref, heaviestSources.get(ref) + 1);
        strong.add(ref, weak.get(ref));
        weak.set(ref, 0);
    }

    /** For the report. */
    String describe(int ref) {
        return "weight " + weight(ref) + ", s" + strong.get(ref) + " w" + weak.get(ref) + " p" + phantom.get(ref);
    }

    private BlockWords countOf(int target, long word) {
        return Edge.isPhantom(word) ? phantom : word < weights.get(target) ? strong : weak;
    }
}
