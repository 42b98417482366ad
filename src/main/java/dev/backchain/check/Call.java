package dev.backchain.check;

import dev.backchain.protocol.Cells;
import dev.backchain.protocol.Ids;
import java.util.Locale;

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
