package dev.backchain.protocol;

import dev.backchain.protocol.wire.ClientMessage;
import dev.backchain.protocol.wire.LinkFrame;
import dev.backchain.protocol.wire.NodeMessage;
import dev.backchain.protocol.wire.PackedRecords;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * Writes and reads the three messages that carry records, in protobuf's format and behind their length. Going through
 * the generated code for two or three fields is a good part of a small message's cost, above all in a JVM that has just started.
 * Whatever has texts or other fields is still left to it.
 */
public final class Envelopes {
    /** A client's operations, or a node's results and the last handle. */
    public record Opened(Records records, int lastHandle) {}

    private static final int SEQUENCE = number(LinkFrame.SEQUENCE_FIELD_NUMBER);
    private static final int ACKNOWLEDGED = number(LinkFrame.ACKNOWLEDGED_FIELD_NUMBER);
    private static final int RECORDS = bytes(LinkFrame.RECORDS_FIELD_NUMBER);
    private static final int OPERATIONS = bytes(ClientMessage.OPERATIONS_FIELD_NUMBER);
    private static final int RESULTS = bytes(NodeMessage.RESULTS_FIELD_NUMBER);
    private static final int LAST_HANDLE = number(NodeMessage.LAST_HANDLE_FIELD_NUMBER);
    private static final int WORDS = bytes(PackedRecords.WORDS_FIELD_NUMBER);
    private static final int FOLDED_WORDS = bytes(PackedRecords.FOLDED_WORDS_FIELD_NUMBER);
    private static final int WIDE_WORDS = bytes(PackedRecords.WIDE_WORDS_FIELD_NUMBER);

    private final byte[] bytes;
    private final int end;
    private int at;

    private Envelopes(byte[] bytes, int start, int end) {
        this.bytes = bytes;
        this.at = start;
        this.end = end;
    }

    public static byte[] ofFrame(Frame frame) {
        if (!frame.records().texts().isEmpty()) {
            return Framing.encode(frame.pack());
        }
        byte[] words = frame.records().varints();
        Envelopes out = writing(frameBytes(frame) - Framing.PREFIX_BYTES);
        out.putUnlessZero(SEQUENCE, frame.sequence());
        out.putUnlessZero(ACKNOWLEDGED, frame.acknowledged());
        out.put(RECORDS, packedBytes(words.length));
        out.putUnlessZero(frame.records().isFolded() ? FOLDED_WORDS : WORDS, words.length);
        System.arraycopy(words, 0, out.bytes, out.at, words.length);
        return out.bytes;
    }

    public static byte[] ofOperations(Records operations) {
        return operations.texts().isEmpty()
                ? ofWide(OPERATIONS, operations, 0)
                : Framing.encode(ClientMessage.newBuilder()
                        .setOperations(operations.packWide())
                        .build());
    }

    /** Results name no text. */
    public static byte[] ofResults(Records results, int lastHandle) {
        return ofWide(RESULTS, results, lastHandle);
    }

    /** {@code message} comes without its length, here and below. */
    public static Frame frame(byte[] message) {
        Envelopes in = reading(message);
        long sequence = in.take(SEQUENCE);
        long acknowledged = in.take(ACKNOWLEDGED);
        long packed = in.take(RECORDS);
        boolean whole = packed == in.end - in.at;
        boolean folded = in.at < in.end && message[in.at] == FOLDED_WORDS;
        if (!whole || in.take(folded ? FOLDED_WORDS : WORDS) != in.end - in.at) {
            return Frame.unpack(Framing.decode(LinkFrame.parser(), message));
        }
        long[] words = Varints.decode(message, in.at, in.end);
        return new Frame(sequence, acknowledged, Records.of(folded ? Folds.unfold(words) : words));
    }

    /** Null if the message is more than plain operations. */
    public static @Nullable Opened operations(byte[] message) {
        Envelopes in = reading(message);
        Records operations = in.takeWide(OPERATIONS);
        return operations != null && in.at == in.end ? new Opened(operations, 0) : null;
    }

    /** Null if the message is more than results. */
    public static @Nullable Opened results(byte[] message) {
        Envelopes in = reading(message);
        Records results = in.takeWide(RESULTS);
        int lastHandle = (int) in.take(LAST_HANDLE);
        return results != null && in.at == in.end ? new Opened(results, lastHandle) : null;
    }

    /** The length of {@link #ofFrame}. */
    static int frameBytes(Frame frame) {
        Records records = frame.records();
        int packed = records.texts().isEmpty()
                ? packedBytes(records.varints().length)
                : records.pack().getSerializedSize();
        return Framing.PREFIX_BYTES
                + fieldBytes(frame.sequence())
                + fieldBytes(frame.acknowledged())
                + 1
                + Varints.bytes(packed)
                + packed;
    }

    private static byte[] ofWide(int tag, Records records, int lastHandle) {
        int length = records.length() * Long.BYTES;
        int packed = packedBytes(length);
        Envelopes out = writing(1 + Varints.bytes(packed) + packed + fieldBytes(lastHandle));
        out.put(tag, packed);
        out.putUnlessZero(WIDE_WORDS, length);
        records.copyTo(ByteBuffer.wrap(out.bytes, out.at, length).order(ByteOrder.LITTLE_ENDIAN));
        out.at += length;
        out.putUnlessZero(LAST_HANDLE, lastHandle);
        return out.bytes;
    }

    private static Envelopes writing(int size) {
        byte[] bytes = Framing.prefixed(size);
        return new Envelopes(bytes, Framing.PREFIX_BYTES, bytes.length);
    }

    private static Envelopes reading(byte[] message) {
        return new Envelopes(message, 0, message.length);
    }

    private static int number(int field) {
        return field << 3;
    }

    private static int bytes(int field) {
        return field << 3 | 2;
    }

    private static int fieldBytes(long value) {
        return value == 0 ? 0 : 1 + Varints.bytes(value);
    }

    private static int packedBytes(int wordBytes) {
        return fieldBytes(wordBytes) + wordBytes;
    }

    private void put(int tag, long value) {
        bytes[at] = (byte) tag;
        at = Varints.put(bytes, at + 1, value);
    }

    private void putUnlessZero(int tag, long value) {
        if (value != 0) {
            put(tag, value);
        }
    }

    /** The number after this tag; or 0, with nothing read, if no such field comes next. */
    private long take(int tag) {
        long value = 0;
        for (int next = at + 1, shift = 0; next < end && bytes[at] == tag && shift < Long.SIZE; next++, shift += 7) {
            value |= (bytes[next] & 0x7fL) << shift;
            if (bytes[next] >= 0) {
                at = next + 1;
                return value;
            }
        }
        return 0;
    }

    private @Nullable Records takeWide(int tag) {
        long packed = take(tag);
        int start = at;
        long length = take(WIDE_WORDS);
        if (length <= 0 || length > end - at || length % Long.BYTES != 0 || packed != at - start + length) {
            return null;
        }
        long[] words = new long[(int) length / Long.BYTES];
        ByteBuffer.wrap(bytes, at, (int) length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .asLongBuffer()
                .get(words);
        at += (int) length;
        return Records.of(words);
    }
}
