package dev.backchain.protocol;

import com.google.protobuf.ByteString;
import dev.backchain.protocol.wire.PackedRecords;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;

/**
 * Puts words into a {@link PackedRecords}, and takes them out again. It omits the words that can be predicted. The ids,
 * handles and pins of a bulk call mostly count up or down, singly or in pairs, such as 7, 100, 8, 104, 9, 108. Each word
 * is then as far from the one two places back as that is from the one four places back.
 */
final class WordCodec {
    /** The most words of a message that omits any, so that a few bytes cannot make the receiver fill a huge array. */
    static final int MAX_EXPANDED_WORDS = 1 << 18;

    /** A shorter range is not worth omitting. */
    static final int MIN_OMITTED_WORDS = 16;

    private static final int LOOK_BACK = 4;

    private WordCodec() {}

    /** Encodes the first {@code length} words. */
    static PackedRecords.Builder encode(long[] words, int length) {
        PackedRecords.Builder packed = PackedRecords.newBuilder();
        int kept = length;
        for (int start = LOOK_BACK; start + MIN_OMITTED_WORDS <= length && length <= MAX_EXPANDED_WORDS; ) {
            int end = endOfPredictable(words, start, length);
            if (end - start >= MIN_OMITTED_WORDS) {
                packed.addOmitted(start).addOmitted(end);
                kept -= end - start;
            }
            start = end + 1;
        }
        ByteBuffer bytes = ByteBuffer.allocate(kept * Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        LongBuffer out = bytes.asLongBuffer();
        int done = 0;
        for (int i = 0; i < packed.getOmittedCount(); i += 2) {
            out.put(words, done, packed.getOmitted(i) - done);
            done = packed.getOmitted(i + 1);
        }
        out.put(words, done, length - done);
        return packed.setWords(ByteString.copyFrom(bytes.array()));
    }

    /** Throws {@link ProtocolException} unless the words and the omitted ranges fit together. */
    static long[] decode(PackedRecords packed) {
        if (packed.getWords().size() % Long.BYTES != 0) {
            throw new ProtocolException("a frame ends in the middle of a word");
        }
        LongBuffer in = packed.getWords()
                .asReadOnlyByteBuffer()
                .order(ByteOrder.LITTLE_ENDIAN)
                .asLongBuffer();
        long[] words = new long[expandedLength(packed, in.remaining())];
        int done = 0;
        for (int i = 0; i < packed.getOmittedCount(); i += 2) {
            int start = packed.getOmitted(i);
            in.get(words, done, start - done);
            done = packed.getOmitted(i + 1);
            fillPredicted(words, start, done);
        }
        in.get(words, done, words.length - done);
        return words;
    }

    private static int endOfPredictable(long[] words, int start, int length) {
        int end = start;
        while (end < length && words[end] == predict(words, end)) {
            end++;
        }
        return end;
    }

    private static void fillPredicted(long[] words, int start, int end) {
        for (int index = start; index < end; index++) {
            words[index] = predict(words, index);
        }
    }

    private static long predict(long[] words, int index) {
        return 2 * words[index - 2] - words[index - LOOK_BACK];
    }

    private static int expandedLength(PackedRecords packed, int kept) {
        if (packed.getOmittedCount() == 0) {
            return kept;
        }
        boolean ordered = packed.getOmittedCount() % 2 == 0;
        long length = kept;
        int previousEnd = LOOK_BACK;
        for (int i = 0; ordered && i < packed.getOmittedCount(); i += 2) {
            int start = packed.getOmitted(i);
            int end = packed.getOmitted(i + 1);
            ordered = previousEnd <= start && start <= end;
            length += end - start;
            previousEnd = end;
        }
        if (!ordered || previousEnd > length || length > MAX_EXPANDED_WORDS) {
            throw new ProtocolException("the omitted words of a frame do not add up");
        }
        return (int) length;
    }
}
