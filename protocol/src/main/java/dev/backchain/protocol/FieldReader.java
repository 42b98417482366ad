package dev.backchain.protocol;

/**
 * Reads the fields of one record, in the order in which a {@link FieldWriter} wrote them. A field that is missing or out
 * of range throws {@link ProtocolException}.
 */
public final class FieldReader {
    private final RecordReader record;
    private int next;

    public FieldReader(RecordReader record) {
        this.record = record;
    }

    public long readLong() {
        return record.word(next++);
    }

    /** A number from 0 to the largest int. */
    public int readInt() {
        return record.number(next++);
    }

    public boolean readBoolean() {
        return readLong() != 0;
    }

    public String readText() {
        return record.text(next++);
    }

    public Cell readCell() {
        return Cell.of(readInt());
    }

    /** Bytes are always the last field of their record. */
    public byte[] readBytes(int length) {
        byte[] bytes = record.bytes(next, length);
        next = record.count();
        return bytes;
    }

    public int[] readInts(int count) {
        // The count may come from the other side, so it is checked before it sizes an array.
        if (count > remaining()) {
            throw new ProtocolException("a record of kind " + record.kind() + " lacks some of its " + count + " items");
        }
        int[] values = new int[count];
        for (int i = 0; i < count; i++) {
            values[i] = readInt();
        }
        return values;
    }

    public int[] readRemainingInts() {
        return readInts(remaining());
    }

    public long[] readRemainingLongs() {
        long[] values = new long[remaining()];
        for (int i = 0; i < values.length; i++) {
            values[i] = readLong();
        }
        return values;
    }

    /** How many words are left. Each field takes one, except for bytes. */
    public int remaining() {
        return record.count() - next;
    }
}
