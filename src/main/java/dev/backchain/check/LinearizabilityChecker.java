package dev.backchain.check;

import dev.backchain.protocol.Cell;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Checks that loads and stores are linearizable as the program sees them. The order in which stores take effect is
 * known, so it is enough that each store takes effect once, between its call and its return, and that each load returns
 * a value which its cell had between its own call and return.
 */
final class LinearizabilityChecker {
    /** One load or store. At its call, the cell had {@code found} in it, and had seen so many stores. */
    record Access(History history, boolean store, long stored, long found, long storesBefore) {}

    /** What has happened to one cell. It exists only while a call on the cell is open, or a store may yet take effect. */
    private static final class History {
        final ObjectHistories object;
        final Cell cell;

        /** By value: the stores that were called and have not taken effect. One that failed still may. */
        final SmallLongMap withoutEffect = new SmallLongMap();

        /** By value: the number of the last store that wrote it, for as long as some call is open. */
        final SmallLongMap lastWritten = new SmallLongMap();

        long stores;
        int openCalls;

        History(ObjectHistories object, Cell cell) {
            this.object = object;
            this.cell = cell;
        }
    }

    /** Most objects have calls open on one cell at a time, which spares them the map. */
    private static final class ObjectHistories {
        final long id;
        boolean forgotten;
        private @Nullable History first;
        private @Nullable Int2ObjectMap<History> others;

        ObjectHistories(long id) {
            this.id = id;
        }

        @Nullable
        History find(Cell cell) {
            return first != null && first.cell.equals(cell) ? first : others == null ? null : others.get(cell.code());
        }

        History add(Cell cell) {
            History history = new History(this, cell);
            if (first == null) {
                first = history;
            } else {
                others = others == null ? new Int2ObjectOpenHashMap<>(2) : others;
                others.put(cell.code(), history);
            }
            return history;
        }

        /** Returns whether that was the last. */
        boolean remove(History history) {
            if (history.equals(first)) {
                first = null;
            } else if (others != null) {
                others.remove(history.cell.code());
            }
            return first == null && (others == null || others.isEmpty());
        }
    }

    private final Long2ObjectMap<ObjectHistories> objects = new Long2ObjectOpenHashMap<>();
    private final Consumer<Finding> findings;

    LinearizabilityChecker(Consumer<Finding> findings) {
        this.findings = findings;
    }

    Access called(long id, Cell cell, boolean store, long stored, long found) {
        ObjectHistories object = objects.computeIfAbsent(id, ObjectHistories::new);
        History known = object.find(cell);
        History history = known != null ? known : object.add(cell);
        history.openCalls++;
        if (store) {
            history.withoutEffect.put(stored, history.withoutEffect.get(stored) + 1);
        }
        return new Access(history, store, stored, found, history.stores);
    }

    void stored(long id, Cell cell, long value) {
        History history = find(id, cell);
        long withoutEffect = history == null ? 0 : history.withoutEffect.get(value);
        if (withoutEffect == 0) {
            wrong("a store into " + place(cell) + " took effect twice, or was never made", id);
        }
        if (history != null) {
            history.withoutEffect.put(value, Math.max(0, withoutEffect - 1));
            history.lastWritten.put(value, ++history.stores);
            removeIfFinished(history);
        }
    }

    /** The cell was changed by something that {@link AtomicUpdateChecker} judges. */
    void changed(long id, Cell cell, long value) {
        History history = find(id, cell);
        if (history != null && history.openCalls > 0) {
            history.lastWritten.put(value, ++history.stores);
        }
    }

    void returned(Access call, boolean succeeded, long loaded) {
        History history = call.history;
        if (history.object.forgotten) {
            return;
        }
        boolean writtenMeanwhile = history.lastWritten.get(call.store ? call.stored : loaded) > call.storesBefore;
        if (succeeded && call.store && !writtenMeanwhile) {
            wrong("a store into " + place(history.cell) + " returned before it took effect", history.object.id);
        } else if (succeeded && !call.store && !writtenMeanwhile && loaded != call.found) {
            wrong(
                    "a load from " + place(history.cell) + " returned a value that was not there meanwhile",
                    history.object.id);
        }
        history.openCalls--;
        removeIfFinished(history);
    }

    void forget(long id) {
        ObjectHistories object = objects.remove(id);
        if (object != null) {
            object.forgotten = true;
        }
    }

    void clear() {
        objects.clear();
    }

    private void removeIfFinished(History history) {
        if (history.openCalls > 0) {
            return;
        }
        history.lastWritten.clear();
        if (history.withoutEffect.isEmpty() && history.object.remove(history)) {
            objects.remove(history.object.id);
        }
    }

    private @Nullable History find(long id, Cell cell) {
        ObjectHistories object = objects.get(id);
        return object == null ? null : object.find(cell);
    }

    private static String place(Cell cell) {
        return cell + " of %s";
    }

    private void wrong(String template, long id) {
        findings.accept(Finding.of(Finding.Kind.WRONG_VALUE, template, id));
    }
}
