package dev.backchain.runtime.inspect;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.Block;
import dev.backchain.protocol.wire.Finish;
import dev.backchain.protocol.wire.HeapPage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongFunction;

/**
 * Describes the default collector's ranks and searches in words. A rank is a 61-bit number, and only the order of ranks
 * matters, so each is shown as its position among all ranks: 1 is the lowest.
 */
public final class RankDescriptions {
    private final HeapView view;
    private final long[] ranks;

    public RankDescriptions(HeapView view) {
        this.view = view;
        this.ranks = view.heaps().values().stream()
                .flatMap(heap -> heap.getBlocksList().stream())
                .mapToLong(Block::getRank)
                .filter(rank -> rank != 0)
                .sorted()
                .distinct()
                .toArray();
    }

    /** Says how the search from one suspect ended, in a sentence with no full stop. */
    public static String finish(int life, Finish finish, LongFunction<String> names) {
        String suspect = (finish.getSuspectIsProxy() ? "node " + Ids.node(life) + "'s proxy for " : "")
                + names.apply(finish.getSuspect());
        String search = "the search from " + suspect;
        return switch (finish.getReason()) {
            case ROOT -> search + " stopped at a root on " + names.apply(finish.getBlock());
            case LOWER -> search + " stopped at a lower rank, at " + names.apply(finish.getBlock());
            case FOUND_LIVE -> search + " stopped at " + names.apply(finish.getBlock()) + ", found live just before";
            case SETTLED -> search + " was called off: it was supported or freed meanwhile";
            case GARBAGE -> search + " met no root: garbage";
            case WAITING -> search + " waits for another node to answer, or to be written off";
            default -> search + " was disturbed, and starts again";
        };
    }

    /** A block's rank and what supports it. Empty under a collector that has no ranks. */
    List<String> facts(Block block, LongFunction<String> names) {
        List<String> facts = new ArrayList<>();
        if (block.getRank() != 0) {
            facts.add("rank " + (Arrays.binarySearch(ranks, block.getRank()) + 1));
        }
        if (block.getSuspect()) {
            facts.add("a suspect");
        } else if (block.getRank() != 0 && block.getSupport() != 0) {
            facts.add("supported by " + names.apply(block.getSupport()));
        } else if (block.getSupportingHolder() != 0) {
            facts.add("supported from node " + Ids.node(block.getSupportingHolder()));
        }
        return facts;
    }

    /** An object's rank and support, and how the last search from it ended. */
    public List<String> explain(long id, LongFunction<String> names) {
        HeapPage heap = view.heaps().getOrDefault(view.homeOf(id), HeapPage.getDefaultInstance());
        List<String> lines = new ArrayList<>();
        for (Block block : heap.getBlocksList()) {
            if (block.getId() == id && !facts(block, names).isEmpty()) {
                lines.add(names.apply(id) + ": " + String.join(", ", facts(block, names)));
            }
        }
        heap.getFinishesList().stream()
                .filter(finish -> finish.getSuspect() == id)
                .reduce((earlier, later) -> later)
                .ifPresent(last -> lines.add(finish(view.homeOf(id), last, names)));
        return lines;
    }
}
