package dev.backchain.check;

import dev.backchain.protocol.Cells;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Checks that loads and stores are linearizable as the program sees them. The order in which stores take effect is
 * known, so it is enough that each store takes effect once, between its call and its return, and that each load returns
 * a value which its cell had between its own call and return.
 */
final class Histories {
    /** One load or store, from its call on. */
    static final class Call {
        final long id;
        final int cell;
        final boolean store;
        final long stored;
        final LongArrayList seen = new LongArrayList(2);
        boolean tookEffect;

        Call(long id, int cell, boolean store, long stored) {
            this.id = id;
            this.cell = cell;
            this.store = store;
            this.stored = stored;
        }
    }

    /** By object: loads that have not returned, and stores that may yet take effect. Once in, an object stays. */
    private final Long2ObjectMap<List<Call>> open = new Long2ObjectOpenHashMap<>();

    private final Consumer<Finding> findings;

    Histories(Consumer<Finding> findings) {
        this.findings = findings;
    }

    void called(Call call, long currentValue) {
        call.seen.add(currentValue);
        open.computeIfAbsent(call.id, id -> new ArrayList<>(2)).add(call);
    }

    void stored(long id, int cell, long value) {
        List<Call> calls = open.get(id);
        if (calls == null) {
            return;
        }
        Call cause = null;
        for (Call call : calls) {
            if (call.cell == cell) {
                call.seen.add(value);
                cause = cause == null && call.store && call.stored == value ? call : cause;
            }
        }
        if (cause == null) {
            wrong("a store into " + place(cell) + " took effect twice, or was never made", id);
        } else {
            calls.remove(cause);
            // Stores of one value cannot be told apart, so this one vouches for all that are under way.
            cause.tookEffect = true;
            calls.forEach(call -> call.tookEffect |= call.store && call.cell == cell && call.stored == value);
        }
    }

    /** A store that has not succeeded stays open, since it may take effect later. */
    void returned(Call call, boolean succeeded, long value) {
        List<Call> calls = open.get(call.id);
        if (calls == null) {
            return;
        }
        if (!call.store) {
            calls.remove(call);
        }
        if (succeeded && call.store && !call.tookEffect) {
            wrong("a store into " + place(call.cell) + " returned before it took effect", call.id);
        } else if (succeeded && !call.store && !call.seen.contains(value)) {
            wrong("a load from " + place(call.cell) + " returned a value that was not there meanwhile", call.id);
        }
    }

    void forget(long id) {
        open.remove(id);
    }

    private static String place(int cell) {
        return (Cells.isSlot(cell) ? "slot " : "word ") + Cells.index(cell) + " of %s";
    }

    private void wrong(String template, long id) {
        findings.accept(Finding.of(Finding.Kind.WRONG_VALUE, template, id));
    }
}
