package dev.backchain.check;

import dev.backchain.check.Finding.Kind;
import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.protocol.Cells;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Status;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One operation of a program.
 *
 * @param actor the life that is asked
 * @param answerer the receiver of a send, and otherwise the actor
 * @param id the object that it is about, or 0
 * @param stored what a store writes: a scalar, or an id
 */
public record Call(Verb verb, int actor, int answerer, long id, int cell, long stored, String name) {
    /** Which operation. */
    public enum Verb {
        ALLOCATE,
        SEND,
        LOAD,
        STORE,
        BIND,
        UNBIND,
        LOOKUP,
        COMPACT
    }

    /** The object that a store points a slot to, or 0. */
    long target() {
        return verb == Verb.STORE && Cells.isSlot(cell) ? stored : 0;
    }

    /** A template, with {@code %s} for the object if there is one. */
    String describe() {
        return "node " + Ids.node(actor) + "'s " + verb.name().toLowerCase(Locale.ROOT)
                + (name.isEmpty() ? "" : " of '" + name.replace("%", "%%") + "'") + (id == 0 ? "" : " on %s");
    }
}
