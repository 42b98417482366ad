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

/** A shortest path from a root to each object, across nodes. Handles and names are tried before passing holds. */
public final class RootPaths {
    private static final int SHOWN_STEPS = 12;

    /** How an object was first reached: by a root, or through a slot of another object. */
    private record Way(String root, long from, int slot) {}

    private final HeapView view;
    private final Long2ObjectMap<Block> objects = new Long2ObjectOpenHashMap<>();
    private final Long2ObjectMap<Way> ways = new Long2ObjectOpenHashMap<>();

    public RootPaths(HeapView view) {
        this.view = view;
        view.heaps().forEach((life, heap) -> {
            for (Block block : heap.getBlocksList()) {
                if (Ids.home(block.getId()) == life) {
                    objects.put(block.getId(), block);
                }
            }
        });
        spreadFrom(RootPaths::programsRoot);
        spreadFrom(this::passingRoot);
    }

    public String explain(long id, LongFunction<String> names) {
        if (!view.heaps().containsKey(Ids.home(id))) {
            return names.apply(id) + " was on node " + Ids.homeNode(id) + ", which has gone down";
        }
        if (!objects.containsKey(id)) {
            return names.apply(id) + " has been freed";
        }
        Way way = ways.get(id);
        if (way == null) {
            return "no root reaches " + names.apply(id) + ": it is garbage that has not been collected";
        }
        List<String> steps = new ArrayList<>(List.of(place(id, names, "")));
        for (; way.root.isEmpty(); way = ways.get(way.from)) {
            steps.add(place(way.from, names, "." + way.slot));
        }
        steps.add(way.root);
        Collections.reverse(steps);
        if (steps.size() > SHOWN_STEPS) {
            List<String> middle = steps.subList(SHOWN_STEPS / 2, steps.size() - SHOWN_STEPS / 2);
            String summary = "(" + middle.size() + " more)";
            middle.clear();
            middle.add(summary);
        }
        return names.apply(id) + " is kept alive by " + String.join(" -> ", steps);
    }

    private static String place(long id, LongFunction<String> names, String slot) {
        return names.apply(id) + slot + " (node " + Ids.homeNode(id) + ")";
    }

    private static @Nullable String programsRoot(int life, Block block) {
        if (block.getNamesCount() > 0) {
            return "the name '" + block.getNames(0) + "'";
        }
        return block.getHandles() > 0 ? "a handle on node " + Ids.node(life) : null;
    }

    private @Nullable String passingRoot(int life, Block block) {
        for (int holder : block.getHoldersList()) {
            if (!view.heaps().containsKey(holder)) {
                return "a proxy on node " + Ids.node(holder) + ", which is down and may still hold it";
            }
        }
        if (block.getBalance() > 0) {
            return "a balance of " + block.getBalance() + " that other nodes have not given back to node "
                    + Ids.node(life);
        }
        return block.getPins() > 0 ? "a pin on node " + Ids.node(life) + ", for a message under way" : null;
    }

    private void spreadFrom(BiFunction<Integer, Block, @Nullable String> roots) {
        LongArrayFIFOQueue open = new LongArrayFIFOQueue();
        view.heaps().forEach((life, heap) -> {
            for (Block block : heap.getBlocksList()) {
                String root = roots.apply(life, block);
                if (root != null && ways.putIfAbsent(block.getId(), new Way(root, 0, 0)) == null) {
                    open.enqueue(block.getId());
                }
            }
        });
        while (!open.isEmpty()) {
            Block block = objects.getOrDefault(open.dequeueLong(), Block.getDefaultInstance());
            for (int i = 0; i < block.getSlotTargetsCount(); i++) {
                if (ways.putIfAbsent(block.getSlotTargets(i), new Way("", block.getId(), block.getSlotIndexes(i)))
                        == null) {
                    open.enqueue(block.getSlotTargets(i));
                }
            }
        }
    }
}
