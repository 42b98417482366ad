package dev.backchain.gc.backlink;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The lives of the other nodes that a leader knows its pass to have reached, in the order in which it learned of them.
 */
final class ReachedNodes {
    private static final int MAX_SCANNED = 16;

    private final IntArrayList lives = new IntArrayList();
    private @Nullable IntSet index;
    private int firstNew;

    void add(int life) {
        if (index == null && lives.size() == MAX_SCANNED) {
            index = new IntOpenHashSet(lives);
        }
        if (index != null ? index.add(life) : !lives.contains(life)) {
            lives.add(life);
        }
    }

    int size() {
        return lives.size();
    }

    int get(int index) {
        return lives.getInt(index);
    }

    /** Visits those that were added since the last call. */
    void forEachNew(IntConsumer action) {
        while (firstNew < lives.size()) {
            action.accept(lives.getInt(firstNew++));
        }
    }
}
