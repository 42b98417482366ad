package dev.backchain.protocol;

import org.jspecify.annotations.Nullable;

/** Appends fields to the last record of a batch. A {@link FieldReader} reads them in the same order. */
public final class FieldWriter {
    private final Records records;

    private FieldWriter(Records records) {
        this.records = records;
    }

    /** Starts a new record. */
    public static FieldWriter begin(Records records, int kind) {
        return new FieldWriter(records.begin(kind));
    }

    /** Goes on with the last record if that is of this kind, and otherwise returns null. */
    public static @Nullable FieldWriter resume(Records records, int kind) {
        return records.endsWith(kind) ? new FieldWriter(records) : null;
    }

    public FieldWriter write(long value) {
        records.put(value);
        return this;
    }

    public FieldWriter write(boolean value) {
        return write(value ? 1 : 0);
    }

    public FieldWriter write(String text) {
        records.put(text);
        return this;
    }

    public FieldWriter write(Cell cell) {
        return write(cell.code());
    }

    /** Writes the bytes, but not their length. */
    public FieldWriter writeBytes(byte[] bytes) {
        records.putBytes(bytes);
        return this;
    }

    /** Writes the values, but not their number. */
    public FieldWriter writeAll(int[] values) {
        return writeAll(values, 0);
    }

    /** The same from the index {@code first} on. */
    public FieldWriter writeAll(int[] values, int first) {
        records.putAll(values, first, values.length);
        return this;
    }

    public FieldWriter writeAll(long[] values) {
        records.putAll(values, 0, values.length);
        return this;
    }
}
