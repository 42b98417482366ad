package dev.backchain.protocol;

import com.google.protobuf.CodedOutputStream;
import dev.backchain.protocol.wire.PackedRecords;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A batch of small records in one array, laid out as in {@link PackedRecords}. Not changed once it is handed on. */
public final class Records {
    static final int KIND_BITS = 8;

    private long[] words;
    private int length;
    private int lastHead = -1;

    private List<String> texts = List.of();
    private long textWords;
    private @Nullable PackedRecords packed;

    public Records() {
        this(16);
    }

    public Records(int capacityWords) {
        words = new long[capacityWords];
    }

    private Records(long[] words) {
        this.words = words;
        this.length = words.length;
    }

    /** Starts a record. The words that are put from now on are its own. */
    public Records begin(int kind) {
        reserve(1);
        lastHead = length;
        words[length++] = kind;
        return this;
    }

    /** Whether the record that was begun last is of this kind, and may still grow. */
    public boolean endsWith(int kind) {
        return lastHead >= 0 && (words[lastHead] & ((1 << KIND_BITS) - 1)) == kind;
    }

    /** Copies the records of another batch, which names no text, behind these. */
    public void append(Records other) {
        if (length + other.length > words.length) {
            words = Arrays.copyOf(words, Math.max(length + other.length, 2 * length));
        }
        System.arraycopy(other.words, 0, words, length, other.length);
        length += other.length;
        lastHead = -1;
    }

    /**
     * Internal. Shortens the last record to {@code most} words. Returns the words that were cut off, as batches that each
     * hold one record of this kind and at most that length. {@link #withTail} undoes it.
     */
    public List<Records> cutTail(int most, int kind) {
        int end = lastHead + 1 + most;
        if (lastHead < 0 || length <= end) {
            return List.of();
        }
        List<Records> parts = new ArrayList<>();
        for (int first = end; first < length; first += most) {
            int count = Math.min(most, length - first);
            parts.add(new Records(count + 1).begin(kind).putAll(words, first, first + count));
        }
        words[lastHead] -= (long) (length - end) << KIND_BITS;
        words = Arrays.copyOf(words, end);
        length = end;
        return parts;
    }

    /** A copy whose last record goes on with the words of these parts. There must be a last record. */
    public Records withTail(List<Records> parts) {
        Records whole = new Records(
                length + parts.stream().mapToInt(part -> part.length - 1).sum());
        whole.append(this);
        whole.texts = texts;
        whole.textWords = textWords;
        for (int head = 0; head < length; head += 1 + (int) (words[head] >>> KIND_BITS)) {
            whole.lastHead = head;
        }
        parts.forEach(part -> whole.putAll(part.words, 1, part.length));
        return whole;
    }

    /** Internal. Its size in words, counting a word for every eight characters of its texts. */
    public long weight() {
        return length + textWords;
    }

    /** How many words {@link #putBytes} takes. */
    public static int wordsFor(int bytes) {
        return (bytes + Long.BYTES - 1) / Long.BYTES;
    }

    /** Internal. Puts eight bytes into each word, little-endian. */
    public Records putBytes(byte[] bytes) {
        int count = wordsFor(bytes.length);
        extend(count);
        ByteBuffer.wrap(Arrays.copyOf(bytes, count * Long.BYTES))
                .order(ByteOrder.LITTLE_ENDIAN)
                .asLongBuffer()
                .get(words, length, count);
        length += count;
        return this;
    }

    public Records put(long word) {
        extend(1);
        words[length++] = word;
        return this;
    }

    public Records put(String text) {
        if (texts.isEmpty()) {
            texts = new ArrayList<>();
        }
        texts.add(text);
        textWords += text.length() / Long.BYTES;
        return put(texts.size() - 1);
    }

    public Records putAll(int[] values, int first, int end) {
        extend(end - first);
        for (int i = first; i < end; i++) {
            words[length++] = values[i];
        }
        return this;
    }

    public Records putAll(long[] values, int first, int end) {
        extend(end - first);
        System.arraycopy(values, first, words, length, end - first);
        length += end - first;
        return this;
    }

    public boolean isEmpty() {
        return length == 0;
    }

    /** The number of words. */
    public int length() {
        return length;
    }

    public long word(int index) {
        return words[index];
    }

    public List<String> texts() {
        return texts;
    }

    public RecordReader reader() {
        return new RecordReader(words, length, texts);
    }

    /** The result is kept, since a frame is measured, sent, and perhaps sent again. */
    public PackedRecords pack() {
        if (packed == null) {
            PackedRecords.Builder builder = WordCodec.encode(words, length);
            packed = (texts.isEmpty() ? builder : builder.addAllTexts(texts)).build();
        }
        return packed;
    }

    /** The size of {@link #pack}. Most frames are too short to omit any words, and so need not be packed to be measured. */
    int packedBytes() {
        if (!texts.isEmpty() || length >= WordCodec.MIN_OMITTED_WORDS) {
            return pack().getSerializedSize();
        }
        return length == 0 ? 0 : fieldBytes(PackedRecords.WORDS_FIELD_NUMBER, length * Long.BYTES);
    }

    /** What a protobuf field of so many bytes takes, with its tag and its length. */
    static int fieldBytes(int field, int contentBytes) {
        return CodedOutputStream.computeTagSize(field)
                + CodedOutputStream.computeUInt32SizeNoTag(contentBytes)
                + contentBytes;
    }

    /** Throws {@link ProtocolException} unless the words divide into whole records. */
    public static Records unpack(PackedRecords packed) {
        Records records = new Records(WordCodec.decode(packed));
        long at = 0;
        while (at < records.length) {
            at += 1 + (records.words[(int) at] >>> KIND_BITS);
        }
        if (at != records.length) {
            throw new ProtocolException("a record runs past the end of its frame");
        }
        records.texts = packed.getTextsList();
        for (String text : records.texts) {
            records.textWords += text.length() / Long.BYTES;
        }
        return records;
    }

    /** Makes the last record so many words longer. The caller fills them. */
    private void extend(int count) {
        reserve(count);
        words[lastHead] += (long) count << KIND_BITS;
    }

    private void reserve(int count) {
        if (length + count > words.length) {
            grow(count);
        }
    }

    private void grow(int count) {
        words = Arrays.copyOf(words, Math.max(length + count, length * 4));
    }
}
