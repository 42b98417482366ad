package dev.backchain.runtime.inspect;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.Block;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayFIFOQueue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Finds a shortest path from a root to each object, across nodes. It prefers the program's roots, which are handles and
 * names, to those of the protocols, such as pins.
 */
public final class RootPaths {
    private static final int MAX_SHOWN_STEPS = 12;

    /**
     * How the search first reached an object. Either {@code root} describes a root on it, or that is empty and a slot
     * of the object {@code from} points to it.
     */
    private record Predecessor(String root, long from, int slot) {}

    private final HeapView view;
    private final Long2ObjectMap<Block> objects = new Long2ObjectOpenHashMap<>();
    private final Long2ObjectMap<Predecessor> predecessors = new Long2ObjectOpenHashMap<>();

    public RootPaths(HeapView view) {
        this.view = view;
        view.heaps().forEach((life, heap) -> {
            for (Block block : heap.getBlocksList()) {
                if (HeapView.home(block) == life) {
                    objects.put(block.getId(), block);
                }
            }
        });
        searchFrom(RootPaths::handleOrName);
        searchFrom(this::protocolRoot);
    }

    public String explain(long id, LongFunction<String> names) {
        if (!objects.containsKey(id) && !view.heaps().containsKey(view.homeOf(id))) {
            return names.apply(id) + " was on node " + Ids.node(view.homeOf(id)) + ", which has gone down";
        }
        if (!objects.containsKey(id)) {
            return names.apply(id) + " has been freed";
        }
        Predecessor predecessor = predecessors.get(id);
        if (predecessor == null) {
            return "no root reaches " + names.apply(id) + ": it is garbage that has not been collected"
                    + objects.values().stream()
                            .filter(block -> block.getReferent() == id)
                            .map(weak -> "; the weak reference " + names.apply(weak.getId()) + " does not keep it")
                            .findAny()
                            .orElse("");
        }
        List<String> steps = new ArrayList<>(List.of(describeStep(id, names, "")));
        for (; predecessor.root.isEmpty(); predecessor = predecessors.get(predecessor.from)) {
            steps.add(describeStep(predecessor.from, names, "." + predecessor.slot));
        }
        steps.add(predecessor.root);
        Collections.reverse(steps);
        if (steps.size() > MAX_SHOWN_STEPS) {
            List<String> middle = steps.subList(MAX_SHOWN_STEPS / 2, steps.size() - MAX_SHOWN_STEPS / 2);
            String summary = "(" + middle.size() + " more)";
            middle.clear();
            middle.add(summary);
        }
        return names.apply(id) + " is kept alive by " + String.join(" -> ", steps);
    }

    private String describeStep(long id, LongFunction<String> names, String slot) {
        return names.apply(id) + slot + " (node "
                + Ids.node(objects.containsKey(id) ? HeapView.home(objects.get(id)) : Ids.home(id)) + ")";
    }

    private static @Nullable String handleOrName(int life, Block block) {
        if (block.getNamesCount() > 0) {
            return "the name '" + block.getNames(0) + "'";
        }
        return block.getHandles() > 0 ? "a handle on node " + Ids.node(life) : null;
    }

    private @Nullable String protocolRoot(int life, Block block) {
        for (int holder : block.getHoldersList()) {
            if (!view.heaps().containsKey(holder)) {
                return "a proxy on node " + Ids.node(holder) + ", which is down and may still hold it";
            }
        }
        if (block.getForwarder()) {
            return "a forwarder on node " + Ids.node(life) + ", for a move under way";
        }
        if (block.getBalance() > 0) {
            return "a balance of " + block.getBalance() + " that other nodes have not given back to node "
                    + Ids.node(life);
        }
        return block.getPins() > 0 ? "a pin on node " + Ids.node(life) + ", for a message under way" : null;
    }

    private void searchFrom(BiFunction<Integer, Block, @Nullable String> roots) {
        LongArrayFIFOQueue queue = new LongArrayFIFOQueue();
        view.heaps().forEach((life, heap) -> {
            for (Block block : heap.getBlocksList()) {
                String root = roots.apply(life, block);
                if (root != null && predecessors.putIfAbsent(block.getId(), new Predecessor(root, 0, 0)) == null) {
                    queue.enqueue(block.getId());
                }
            }
        });
        while (!queue.isEmpty()) {
            Block block = objects.getOrDefault(queue.dequeueLong(), Block.getDefaultInstance());
            for (int i = 0; i < block.getSlotTargetsCount(); i++) {
                if (predecessors.putIfAbsent(
                                block.getSlotTargets(i), new Predecessor("", block.getId(), block.getSlotIndexes(i)))
                        == null) {
                    queue.enqueue(block.getSlotTargets(i));
                }
            }
        }
    }
}
