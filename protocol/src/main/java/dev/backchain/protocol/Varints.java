package dev.backchain.protocol;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.UnsafeByteOperations;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Protobuf's varints, a whole array at a time. Word by word through generated code, they were a third of a node's work. */
final class Varints {
    private static final int MAX_BYTES = 10;
    private static final String TOO_LONG = "a word of more than 64 bits";

    private Varints() {}

    static ByteString encode(long[] words, int count) {
        byte[] bytes = new byte[count * MAX_BYTES];
        CodedOutputStream out = CodedOutputStream.newInstance(bytes);
        try {
            for (int i = 0; i < count; i++) {
                out.writeUInt64NoTag(words[i]);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return UnsafeByteOperations.unsafeWrap(bytes, 0, out.getTotalBytesWritten());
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
        CodedInputStream in = CodedInputStream.newInstance(bytes);
        try {
            for (int i = 0; i < count; i++) {
                words[i] = in.readRawVarint64();
            }
            // Protobuf may cut an overlong word short without a complaint, and then leaves bytes over.
            if (in.isAtEnd()) {
                return words;
            }
        } catch (IOException e) {
            throw new ProtocolException(TOO_LONG);
        }
        throw new ProtocolException(TOO_LONG);
    }
}
