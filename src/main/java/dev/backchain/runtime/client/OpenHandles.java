package dev.backchain.runtime.client;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Status;
import dev.backchain.text.Numbers;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The handles that a client holds, so that they can be reported and closed when a program ends. Call under the lock. */
public final class OpenHandles {
    private record OfLife(BitSet numbers, Int2ObjectMap<StackTraceElement> sites) {}

    private final NodeStates nodes;
    private final Int2ObjectMap<OfLife> byLife = new Int2ObjectLinkedOpenHashMap<>();
    private boolean closedAll;

    OpenHandles(NodeStates nodes) {
        this.nodes = nodes;
    }

    /** A sentence for each line of the program whose handles are still open. Handles of dead nodes are left out. */
    public List<String> describe() {
        Map<String, Long> counts = new LinkedHashMap<>();
        byLife.forEach((life, held) -> {
            if (nodes.status(life) == Status.OK) {
                held.numbers.stream().forEach(number -> {
                    StackTraceElement site = held.sites.get(number);
                    String where = "on node " + Ids.node(life) + (site == null ? "" : ", made at " + site);
                    counts.merge(where, 1L, Long::sum);
                });
            }
        });
        List<String> lines = new ArrayList<>();
        counts.forEach((where, count) -> lines.add(Numbers.count(count, "handle") + " left open " + where));
        return lines;
    }

    void granted(int life, int[] handles, int count, @Nullable StackTraceElement site) {
        OfLife held = byLife.computeIfAbsent(life, first -> new OfLife(new BitSet(), new Int2ObjectOpenHashMap<>(0)));
        for (int i = 0; i < count; i++) {
            if (handles[i] != 0) {
                held.numbers.set(handles[i]);
                if (site != null) {
                    held.sites.put(handles[i], site);
                }
            }
        }
    }

    /** Returns false if {@link #closeAll} has dropped these handles already, so that the node must not hear of them again. */
    boolean dropped(int life, int[] handles, int count) {
        OfLife held = byLife.get(life);
        if (held == null || (closedAll && count > 0 && !held.numbers.get(handles[0]))) {
            return !closedAll;
        }
        for (int i = 0; i < count; i++) {
            held.numbers.clear(handles[i]);
            if (!held.sites.isEmpty()) {
                held.sites.remove(handles[i]);
            }
        }
        return true;
    }

    /** Gives each life's handles to {@code drop}. */
    void closeAll(BiConsumer<Integer, int[]> drop) {
        byLife.forEach((life, held) -> {
            int[] all = held.numbers.stream().toArray();
            for (int first = 0; first < all.length; first += Batch.MAX_SIZE) {
                drop.accept(life, Arrays.copyOfRange(all, first, Math.min(all.length, first + Batch.MAX_SIZE)));
            }
        });
        closedAll = true;
    }
}
