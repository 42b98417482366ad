package dev.backchain.gc.backlink;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** The other lives that a pass is known to have reached, in that order. */
final class ReachedNodes {
    private static final int FEW = 16;

    private final IntArrayList lives = new IntArrayList();
    private @Nullable IntSet many;
    private int firstNew;

    void add(int life) {
        if (many == null && lives.size() == FEW) {
            many = new IntOpenHashSet(lives);
        }
        if (many != null ? many.add(life) : !lives.contains(life)) {
            lives.add(life);
        }
    }

    int size() {
        return lives.size();
    }

    int get(int index) {
        return lives.getInt(index);
    }

    /** Those that have come since the last call. */
    void forEachNew(IntConsumer action) {
        while (firstNew < lives.size()) {
            action.accept(lives.getInt(firstNew++));
        }
    }
}
