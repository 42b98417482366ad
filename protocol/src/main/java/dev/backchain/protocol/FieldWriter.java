package dev.backchain.protocol;

import org.jspecify.annotations.Nullable;

/** Appends fields to the last record of a batch. A {@link FieldReader} reads them in the same order. */
public final class FieldWriter {
    private final Records records;
    private final int kind;

    private FieldWriter(Records records, int kind) {
        this.records = records;
        this.kind = kind;
    }

    /** Starts a new record. */
    public static FieldWriter begin(Records records, int kind) {
        return new FieldWriter(records.begin(kind, 0), kind);
    }

    /** Goes on with the last record if that is of this kind, and otherwise returns null. */
    public static @Nullable FieldWriter resume(Records records, int kind) {
        return records.extend(kind, 0) ? new FieldWriter(records, kind) : null;
    }

    public FieldWriter write(long value) {
        grow(1).put(value);
        return this;
    }

    public FieldWriter write(boolean value) {
        return write(value ? 1 : 0);
    }

    public FieldWriter write(String text) {
        grow(1).put(text);
        return this;
    }

    public FieldWriter write(Cell cell) {
        return write(cell.code());
    }

    /** Writes the bytes, but not their length. */
    public FieldWriter writeBytes(byte[] bytes) {
        grow(Records.wordsFor(bytes.length)).putBytes(bytes);
        return this;
    }

    /** Writes the values, but not their number. */
    public FieldWriter writeAll(int[] values) {
        return writeAll(values, 0);
    }

    /** The same from the index {@code first} on. */
    public FieldWriter writeAll(int[] values, int first) {
        grow(values.length - first).putAll(values, first, values.length);
        return this;
    }

    public FieldWriter writeAll(long[] values) {
        grow(values.length).putAll(values, 0, values.length);
        return this;
    }

    private Records grow(int words) {
        records.extend(kind, words);
        return records;
    }
}
