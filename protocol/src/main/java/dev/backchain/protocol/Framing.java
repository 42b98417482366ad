package dev.backchain.protocol;

import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.MessageLite;
import com.google.protobuf.Parser;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandler;
import io.netty.handler.codec.LengthFieldBasedFrameDecoder;
import java.io.IOException;
import java.io.UncheckedIOException;

/** After the handshake, a connection carries protobuf messages, each behind its length in four bytes. */
public final class Framing {
    public static final int PREFIX_BYTES = 4;

    /** The most that a node accepts in one frame. */
    public static final int MAX_FRAME_BYTES = 16 << 20;

    /** The most that a client accepts: a page of the heap may hold an object with millions of slots. */
    public static final int MAX_REPORT_BYTES = 512 << 20;

    private Framing() {}

    /** Splits the stream into messages, and refuses an oversized one as soon as its length is read. */
    public static ChannelHandler splitter(int maxBytes) {
        return new LengthFieldBasedFrameDecoder(maxBytes + PREFIX_BYTES, 0, PREFIX_BYTES, 0, PREFIX_BYTES, true);
    }

    public static ByteBuf encode(MessageLite message) {
        int size = message.getSerializedSize();
        byte[] bytes = new byte[PREFIX_BYTES + size];
        try {
            message.writeTo(CodedOutputStream.newInstance(bytes, PREFIX_BYTES, size));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return Unpooled.wrappedBuffer(bytes).setInt(0, size);
    }

    public static <T> T decode(Parser<T> parser, ByteBuf frame) {
        try {
            return parser.parseFrom(ByteBufUtil.getBytes(frame));
        } catch (InvalidProtocolBufferException e) {
            throw new ProtocolException("malformed frame: " + e.getMessage());
        }
    }
}
