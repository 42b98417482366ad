package dev.backchain.protocol;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;

/** Protobuf's varints, a whole array at a time. Word by word through generated code, they were a third of a node's work. */
final class Varints {
    private static final int MAX_BYTES = 10;

    private Varints() {}

    static ByteString encode(long[] words, int count) {
        byte[] bytes = new byte[count * MAX_BYTES];
        int end = 0;
        for (int i = 0; i < count; i++) {
            end = put(bytes, end, words[i]);
        }
        return UnsafeByteOperations.unsafeWrap(bytes, 0, end);
    }

    static long[] decode(ByteString encoded) {
        byte[] bytes = encoded.toByteArray();
        if (bytes.length > 0 && bytes[bytes.length - 1] < 0) {
            throw new ProtocolException("a frame ends in the middle of a word");
        }
        int count = bytes.length;
        for (byte part : bytes) {
            count += part >> 7;
        }
        long[] words = new long[count];
        for (int i = 0, at = 0; i < count; i++) {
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
    private static int put(byte[] bytes, int start, long word) {
        int at = start;
        long rest = word;
        for (; rest >>> 7 != 0; rest >>>= 7) {
            bytes[at++] = (byte) (rest | 0x80);
        }
        bytes[at] = (byte) rest;
        return at + 1;
    }
}
