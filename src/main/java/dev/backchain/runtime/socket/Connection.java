package dev.backchain.runtime.socket;

import com.google.protobuf.MessageLite;
import dev.backchain.protocol.Framing;
import dev.backchain.protocol.Handshake;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Splitter;
import dev.backchain.protocol.wire.Hello;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.ssl.NotSslRecordException;
import io.netty.handler.ssl.SslHandler;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** One end of a connection after the handshake: a hello each way, then messages. Any error closes it, and only it. */
@SuppressWarnings("FutureReturnValueIgnored") // a failed write or close ends in channelInactive
abstract class Connection extends SimpleChannelInboundHandler<ByteBuf> {
    static final String TLS_FAILED = "TLS failed: ";

    private static final byte[] NOTHING = {};

    private final Splitter splitter = new Splitter(Framing.MAX_FRAME_BYTES);
    private @Nullable Channel channel;

    /** The same channel, unless there is TLS. */
    private @Nullable ShortcutChannel plain;

    /** The messages since the last flush, as long as they are small and the channel has nothing else to send. */
    private byte[] gathered = NOTHING;

    private int gatheredBytes;

    private boolean greeted;
    private boolean closed;
    private String trouble = "";

    /** Both sides know the secret. */
    abstract void proved();

    abstract void greeted(Hello hello);

    abstract void received(byte[] message);

    /** Called once. {@code trouble} is empty unless something was wrong with what the other side said. */
    abstract void ended(String trouble);

    /** The JVM has failed while this connection was being served, which is not the other side's doing. */
    void failed(Error error) {
        close(error.toString());
    }

    /** The other side reads again. */
    void writable() {}

    /** Takes a message behind its length. */
    final void write(byte[] message) {
        if (channel == null || closed) {
            return;
        }
        if (plain != null && message.length <= SocketBuffer.BYTES - gatheredBytes && plain.isDrained()) {
            gather(message);
        } else {
            queueGathered(channel, 0);
            channel.write(direct(message, 0, message.length));
        }
    }

    /**
     * What has gathered goes straight to the socket, past the pipeline and its queue. Before the connection is made, a
     * flush would have TLS send its first message into nothing.
     */
    final void flush() {
        if (channel == null || !channel.isActive()) {
            return;
        }
        try {
            int sent = gatheredBytes == 0 || plain == null ? 0 : plain.writeNow(gathered, gatheredBytes);
            boolean isAllSent = sent > 0 && sent == gatheredBytes;
            queueGathered(channel, sent);
            if (!isAllSent) {
                channel.flush();
            }
        } catch (IOException broken) {
            close("");
        }
    }

    final void send(MessageLite message) {
        write(Framing.encode(message));
        flush();
    }

    final void close(String why) {
        if (!closed) {
            closed = true;
            trouble = why;
        }
        if (channel != null) {
            channel.close();
        }
    }

    /** What has been written, and not yet taken by the other side. */
    final long unsentBytes() {
        return channel == null ? 0 : channel.bytesBeforeWritable();
    }

    final boolean isWritable() {
        return channel != null && channel.isWritable();
    }

    /** Whether to stop listening to the other side while it does not read. */
    boolean waitsForReader() {
        return false;
    }

    final String otherAddress() {
        return channel == null ? "nowhere" : String.valueOf(channel.remoteAddress());
    }

    @Override
    public final void handlerAdded(ChannelHandlerContext context) {
        channel = context.channel();
        if (context.pipeline().get(SslHandler.class) == null) {
            plain = (ShortcutChannel) channel;
        }
        if (closed) {
            channel.close();
        }
    }

    @Override
    public final void channelWritabilityChanged(ChannelHandlerContext context) {
        if (waitsForReader()) {
            context.channel().config().setAutoRead(context.channel().isWritable());
        }
        if (context.channel().isWritable()) {
            writable();
        }
    }

    @Override
    public final void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof Handshake.Proved) {
            if (plain != null) {
                plain.readInto(this::take);
            }
            proved();
        }
    }

    @Override
    protected final void channelRead0(ChannelHandlerContext context, ByteBuf bytes) {
        take(bytes.nioBuffer());
    }

    @Override
    public final void channelInactive(ChannelHandlerContext context) {
        closed = true;
        ended(trouble);
    }

    @Override
    public final void exceptionCaught(ChannelHandlerContext context, Throwable error) {
        Throwable cause = error.getCause() instanceof SSLException || error.getCause() instanceof Error
                ? error.getCause()
                : error;
        if (cause instanceof SSLException failure) {
            close(describe(failure));
        } else if (cause instanceof Error fatal) {
            failed(fatal);
        } else if (cause instanceof IOException) {
            close("");
        } else {
            close(cause instanceof ProtocolException ? String.valueOf(cause.getMessage()) : cause.toString());
        }
    }

    private void take(ByteBuffer bytes) {
        for (byte[] message; !closed && (message = splitter.next(bytes)) != null; ) {
            if (greeted) {
                received(message);
            } else {
                greeted = true;
                greeted(Framing.decode(Hello.parser(), message));
            }
        }
    }

    /** The first message is not copied, and no other is ever written into its array. */
    private void gather(byte[] message) {
        int end = gatheredBytes + message.length;
        if (gatheredBytes == 0) {
            gathered = message;
        } else {
            if (end > gathered.length) {
                gathered = Arrays.copyOf(gathered, Math.min(2 * end, SocketBuffer.BYTES));
            }
            System.arraycopy(message, 0, gathered, gatheredBytes, message.length);
        }
        gatheredBytes = end;
    }

    private void queueGathered(Channel open, int sent) {
        if (sent < gatheredBytes) {
            open.write(direct(gathered, sent, gatheredBytes));
        }
        gathered = NOTHING;
        gatheredBytes = 0;
    }

    /** From a pool. Given an array, the JDK would copy it into a buffer that the writing thread then keeps. */
    private static ByteBuf direct(byte[] bytes, int start, int end) {
        return ByteBufAllocator.DEFAULT.directBuffer(end - start).writeBytes(bytes, start, end - start);
    }

    /** The message of a {@link NotSslRecordException} may be a dump of whatever a stranger has sent. */
    private static String describe(SSLException failure) {
        return failure instanceof NotSslRecordException
                ? "only one side uses TLS"
                : TLS_FAILED + Credentials.rootCause(failure).replaceAll("\\p{Cntrl}", " ");
    }
}
