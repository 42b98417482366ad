package dev.backchain.protocol;

import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.MessageLite;
import com.google.protobuf.Parser;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;

/** After the handshake, a connection carries protobuf messages. Each follows its length, in four big-endian bytes. */
public final class Framing {
    public static final int PREFIX_BYTES = 4;

    /** The longest message that either side accepts. Whatever grows with the data is sent in parts. */
    public static final int MAX_FRAME_BYTES = 16 << 20;

    public static final String OVERSIZED = "oversized frame: the limit is " + MAX_FRAME_BYTES + " bytes";

    private Framing() {}

    /** The message's length, and then the message. */
    public static byte[] encode(MessageLite message) {
        int size = message.getSerializedSize();
        byte[] bytes = ByteBuffer.allocate(PREFIX_BYTES + size).putInt(size).array();
        try {
            message.writeTo(CodedOutputStream.newInstance(bytes, PREFIX_BYTES, size));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes;
    }

    /** Returns the length, or throws {@link ProtocolException} if no message may be that long. */
    public static int checkLength(int length) {
        if (length < 0 || length > MAX_FRAME_BYTES) {
            throw new ProtocolException(OVERSIZED);
        }
        return length;
    }

    /** Parses a message without its length. Throws {@link ProtocolException} if it is malformed. */
    public static <T> T decode(Parser<T> parser, ByteBuffer message) {
        try {
            return parser.parseFrom(message);
        } catch (InvalidProtocolBufferException e) {
            throw new ProtocolException("malformed frame: " + e.getMessage());
        }
    }
}
