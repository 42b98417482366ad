package dev.backchain.protocol;

import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.MessageLite;
import com.google.protobuf.Parser;
import io.netty.buffer.AbstractByteBufAllocator;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.UnpooledHeapByteBuf;
import java.io.IOException;
import java.io.UncheckedIOException;

/** After the handshake, a connection carries protobuf messages, each behind its length in four bytes. */
public final class Framing {
    public static final int PREFIX_BYTES = 4;

    /** The most that either side accepts in one message. Whatever grows with the data is sent in parts. */
    public static final int MAX_FRAME_BYTES = 16 << 20;

    /** Plain arrays. A pool's bookkeeping costs a small message more than it saves, and is much for a new JVM to compile. */
    public static final ByteBufAllocator BUFFERS = new AbstractByteBufAllocator(false) {
        @Override
        public ByteBuf ioBuffer(int initialCapacity) {
            return heapBuffer(initialCapacity);
        }

        @Override
        public boolean isDirectBufferPooled() {
            return false;
        }

        @Override
        protected ByteBuf newHeapBuffer(int initialCapacity, int maxCapacity) {
            return new UnpooledHeapByteBuf(this, initialCapacity, maxCapacity);
        }

        @Override
        protected ByteBuf newDirectBuffer(int initialCapacity, int maxCapacity) {
            return DEFAULT.directBuffer(initialCapacity, maxCapacity);
        }
    };

    private Framing() {}

    /** With its length before it. */
    public static byte[] encode(MessageLite message) {
        int size = message.getSerializedSize();
        byte[] bytes = prefixed(size);
        try {
            message.writeTo(CodedOutputStream.newInstance(bytes, PREFIX_BYTES, size));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes;
    }

    /** Room for a message of this size, behind its length. */
    static byte[] prefixed(int size) {
        byte[] bytes = new byte[PREFIX_BYTES + size];
        for (int i = 0; i < PREFIX_BYTES; i++) {
            bytes[i] = (byte) (size >>> (Byte.SIZE * (PREFIX_BYTES - 1 - i)));
        }
        return bytes;
    }

    public static <T> T decode(Parser<T> parser, byte[] frame) {
        try {
            return parser.parseFrom(frame);
        } catch (InvalidProtocolBufferException e) {
            throw new ProtocolException("malformed frame: " + e.getMessage());
        }
    }
}
