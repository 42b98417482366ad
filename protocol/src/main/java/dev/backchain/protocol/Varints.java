package dev.backchain.protocol;

import java.util.Arrays;

/** Protobuf's varints, a whole array at a time. Word by word through generated code, they were a third of a node's work. */
final class Varints {
    private static final int MAX_BYTES = 10;

    private Varints() {}

    static int bytes(long word) {
        return (Long.SIZE - Long.numberOfLeadingZeros(word | 1) + 6) / 7;
    }

    static byte[] encode(long[] words, int count) {
        byte[] bytes = new byte[count * MAX_BYTES];
        int end = 0;
        for (int i = 0; i < count; i++) {
            end = put(bytes, end, words[i]);
        }
        return Arrays.copyOf(bytes, end);
    }

    static long[] decode(byte[] bytes, int start, int end) {
        if (end > start && bytes[end - 1] < 0) {
            throw new ProtocolException("a frame ends in the middle of a word");
        }
        int count = end - start;
        for (int at = start; at < end; at++) {
            count += bytes[at] >> 7;
        }
        long[] words = new long[count];
        for (int i = 0, at = start; i < count; i++) {
            long word = 0;
            int shift = 0;
            for (; bytes[at] < 0; shift += 7) {
                word |= (bytes[at++] & 0x7fL) << shift;
            }
            if (shift >= Long.SIZE) {
                throw new ProtocolException("a word of more than 64 bits");
            }
            words[i] = word | (long) bytes[at++] << shift;
        }
        return words;
    }

    /** Returns where the next word goes. */
    static int put(byte[] bytes, int start, long word) {
        int at = start;
        long rest = word;
        for (; rest >>> 7 != 0; rest >>>= 7) {
            bytes[at++] = (byte) (rest | 0x80);
        }
        bytes[at] = (byte) rest;
        return at + 1;
    }
}
