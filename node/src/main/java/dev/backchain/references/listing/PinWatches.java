package dev.backchain.references.listing;

import dev.backchain.heap.SparseWords;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Tells a move when the pins are gone that some blocks had at one moment. It costs nothing until the first move. */
final class PinWatches {
    private final Pins pins;

    /** By pin: how many of the pins of each watch are left. */
    private final Int2ObjectMap<List<int[]>> watches = new Int2ObjectOpenHashMap<>(0);

    /** By ref. It spares most moves a walk over all pins. */
    private @Nullable SparseWords counts;

    PinWatches(Pins pins) {
        this.pins = pins;
    }

    void count(int ref, int change) {
        if (counts != null) {
            counts.set(ref, counts.get(ref) + change);
        }
    }

    void removed(int pin) {
        List<int[]> concerned = watches.isEmpty() ? null : watches.remove(pin);
        if (concerned != null) {
            concerned.forEach(left -> left[0]--);
        }
    }

    IntList pinsOn(IntList refs) {
        SparseWords known = counts != null ? counts : countAll();
        IntSet pinned = new IntOpenHashSet(0);
        refs.forEach(ref -> {
            if (known.get(ref) > 0) {
                pinned.add(ref);
            }
        });
        IntList found = new IntArrayList();
        for (int pin = 1; !pinned.isEmpty() && pin < pins.limit(); pin++) {
            if (pinned.contains(pins.ref(pin))) {
                found.add(pin);
            }
        }
        return found;
    }

    /** Returns a test for whether all these pins are gone. */
    BooleanSupplier watch(IntList watched) {
        int[] left = {watched.size()};
        watched.forEach(
                pin -> watches.computeIfAbsent(pin, first -> new ArrayList<>(1)).add(left));
        return () -> left[0] == 0;
    }

    private SparseWords countAll() {
        SparseWords all = new SparseWords();
        counts = all;
        for (int pin = 1; pin < pins.limit(); pin++) {
            count(pins.ref(pin), 1);
        }
        return all;
    }
}
