package dev.backchain.check;

import com.google.protobuf.ByteString;
import dev.backchain.protocol.Cells;
import dev.backchain.protocol.Ids;
import java.util.Locale;

/**
 * One operation of a program.
 *
 * @param actor the life that is asked
 * @param answerer the receiver of a send, and otherwise the actor
 * @param id the object that it is about, or 0
 * @param cell for bytes, their offset; for an allocation, the slots
 * @param stored what a store or a compare-and-set writes: a scalar, or an id; what is added; how many bytes there are
 * @param expected what a compare-and-set compares with
 * @param bytes those that are written
 */
public record Call(
        Verb verb,
        int actor,
        int answerer,
        long id,
        int cell,
        long stored,
        String name,
        long expected,
        ByteString bytes) {
    public Call(Verb verb, int actor, int answerer, long id, int cell, long stored, String name) {
        this(verb, actor, answerer, id, cell, stored, name, 0, ByteString.EMPTY);
    }

    public static Call allocate(int life, int slots, long scalarBytes) {
        return new Call(Verb.ALLOCATE, life, life, 0, slots, scalarBytes, "");
    }

    public static Call readBytes(int life, long id, int offset, int length) {
        return new Call(Verb.READ_BYTES, life, life, id, offset, length, "");
    }

    public static Call writeBytes(int life, long id, int offset, byte[] bytes) {
        return new Call(Verb.WRITE_BYTES, life, life, id, offset, bytes.length, "", 0, ByteString.copyFrom(bytes));
    }

    /** Which operation. */
    public enum Verb {
        ALLOCATE,
        SEND,
        LOAD,
        STORE,
        COMPARE,
        ADD,
        READ_BYTES,
        WRITE_BYTES,
        BIND,
        UNBIND,
        LOOKUP,
        COMPACT
    }

    /** The object that a store points a slot to, or 0. */
    long target() {
        return (verb == Verb.STORE || verb == Verb.COMPARE) && Cells.isSlot(cell) ? stored : 0;
    }

    boolean isAboutBytes() {
        return verb == Verb.READ_BYTES || verb == Verb.WRITE_BYTES;
    }

    /** A template, with {@code %s} for the object if there is one. */
    String describe() {
        return "node " + Ids.node(actor) + "'s "
                + verb.name().toLowerCase(Locale.ROOT).replace('_', ' ')
                + (name.isEmpty() ? "" : " of '" + name.replace("%", "%%") + "'") + (id == 0 ? "" : " on %s");
    }
}
