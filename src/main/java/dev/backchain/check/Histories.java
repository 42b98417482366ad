package dev.backchain.check;

import dev.backchain.protocol.Cells;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Checks that loads and stores are linearizable as the program sees them. The order in which stores take effect is
 * known, so it is enough that each store takes effect once, between its call and its return, and that each load returns
 * a value which its cell had between its own call and return.
 */
final class Histories {
    /** One load or store. At its call, the cell had {@code found} in it, and had seen so many stores. */
    record Access(long id, int cell, boolean store, long stored, long found, long storesBefore) {}

    private static final class History {
        /** By value: the stores that were called and have not taken effect. One that failed still may. */
        final Long2IntOpenHashMap owed = new Long2IntOpenHashMap(1);

        /** By value: the number of the last store that wrote it, for as long as some call is open. */
        final Long2LongOpenHashMap lastWritten = new Long2LongOpenHashMap(1);

        long stores;
        int openCalls;
    }

    /** By object and cell. A cell has one only while a call on it is open, or a store may yet take effect. */
    private final Long2ObjectMap<Int2ObjectMap<History>> histories = new Long2ObjectOpenHashMap<>();

    private final Consumer<Finding> findings;

    Histories(Consumer<Finding> findings) {
        this.findings = findings;
    }

    Access called(long id, int cell, boolean store, long stored, long found) {
        History history = histories
                .computeIfAbsent(id, first -> new Int2ObjectOpenHashMap<>(1))
                .computeIfAbsent(cell, first -> new History());
        history.openCalls++;
        if (store) {
            history.owed.addTo(stored, 1);
        }
        return new Access(id, cell, store, stored, found, history.stores);
    }

    void stored(long id, int cell, long value) {
        History history = find(id, cell);
        int owed = history == null ? 0 : history.owed.remove(value);
        if (owed == 0) {
            wrong("a store into " + place(cell) + " took effect twice, or was never made", id);
        }
        if (history != null) {
            if (owed > 1) {
                history.owed.put(value, owed - 1);
            }
            history.lastWritten.put(value, ++history.stores);
            tidy(id, cell, history);
        }
    }

    /** The cell was changed by something that {@link Atomics} judges. */
    void changed(long id, int cell, long value) {
        History history = find(id, cell);
        if (history != null && history.openCalls > 0) {
            history.lastWritten.put(value, ++history.stores);
        }
    }

    void returned(Access call, boolean succeeded, long loaded) {
        History history = find(call.id, call.cell);
        if (history == null) {
            return;
        }
        boolean writtenMeanwhile = history.lastWritten.get(call.store ? call.stored : loaded) > call.storesBefore;
        if (succeeded && call.store && !writtenMeanwhile) {
            wrong("a store into " + place(call.cell) + " returned before it took effect", call.id);
        } else if (succeeded && !call.store && !writtenMeanwhile && loaded != call.found) {
            wrong("a load from " + place(call.cell) + " returned a value that was not there meanwhile", call.id);
        }
        history.openCalls--;
        tidy(call.id, call.cell, history);
    }

    void forget(long id) {
        histories.remove(id);
    }

    void clear() {
        histories.clear();
    }

    private void tidy(long id, int cell, History history) {
        if (history.openCalls == 0 && history.owed.isEmpty()) {
            Int2ObjectMap<History> cells = histories.get(id);
            cells.remove(cell);
            if (cells.isEmpty()) {
                histories.remove(id);
            }
        } else if (history.openCalls == 0) {
            history.lastWritten.clear();
        }
    }

    private @Nullable History find(long id, int cell) {
        Int2ObjectMap<History> cells = histories.get(id);
        return cells == null ? null : cells.get(cell);
    }

    private static String place(int cell) {
        return (Cells.isSlot(cell) ? "slot " : "word ") + Cells.index(cell) + " of %s";
    }

    private void wrong(String template, long id) {
        findings.accept(Finding.of(Finding.Kind.WRONG_VALUE, template, id));
    }
}
