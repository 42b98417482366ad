package dev.backchain.protocol;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;

/** A cursor over {@link Records}. A word that is missing or out of range throws {@link ProtocolException}. */
public final class RecordReader {
    private final long[] words;
    private final int length;
    private final List<String> texts;
    private int first;
    private int count;
    private int kind;

    RecordReader(long[] words, int length, List<String> texts) {
        this.words = words;
        this.length = length;
        this.texts = texts;
    }

    /** Internal. Another cursor at the same record. */
    public RecordReader copy() {
        RecordReader copy = new RecordReader(words, length, texts);
        copy.first = first;
        copy.count = count;
        copy.kind = kind;
        return copy;
    }

    /** Moves to the next record; false after the last. */
    public boolean next() {
        int head = first + count;
        if (head == length) {
            return false;
        }
        kind = (int) words[head] & ((1 << Records.KIND_BITS) - 1);
        count = (int) (words[head] >>> Records.KIND_BITS);
        first = head + 1;
        return true;
    }

    public int kind() {
        return kind;
    }

    public int count() {
        return count;
    }

    public long word(int index) {
        if (index >= count) {
            throw tooShort();
        }
        return words[first + index];
    }

    /** A word from 0 to the largest int. */
    public int number(int index) {
        long word = word(index);
        if (word >>> 31 != 0) {
            throw outOfRange(index);
        }
        return (int) word;
    }

    /** Internal. The bytes that fill the rest of the record, from this word on. */
    public byte[] bytes(int index, int size) {
        if (size > NodeLimits.BYTES_PER_ACCESS || index + Records.wordsFor(size) != count) {
            throw new ProtocolException("a record of kind " + kind + " does not end in " + size + " bytes");
        }
        ByteBuffer bytes = ByteBuffer.allocate((count - index) * Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        bytes.asLongBuffer().put(words, first + index, count - index);
        return Arrays.copyOf(bytes.array(), size);
    }

    public String text(int index) {
        int number = number(index);
        if (number >= texts.size()) {
            throw new ProtocolException("a record of kind " + kind + " names a text that is not there");
        }
        return texts.get(number);
    }

    public ProtocolException unknownKind() {
        return new ProtocolException("unknown record kind " + kind);
    }

    // Apart from their callers, which stay small enough for the quick compiler to inline.
    private ProtocolException tooShort() {
        return new ProtocolException("a record of kind " + kind + " has only " + count + " words");
    }

    private ProtocolException outOfRange(int index) {
        return new ProtocolException("word " + index + " of a record of kind " + kind + " is out of range");
    }
}
