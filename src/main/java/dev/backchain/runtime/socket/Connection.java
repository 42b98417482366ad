package dev.backchain.runtime.socket;

import com.google.protobuf.MessageLite;
import dev.backchain.protocol.Framing;
import dev.backchain.protocol.wire.Hello;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import java.nio.ByteBuffer;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * One end of a connection, and the last handler of its pipeline. After the handshake each side sends a {@link Hello},
 * and then other messages. An error closes this connection and no other. Call it on its event loop.
 */
@SuppressWarnings("FutureReturnValueIgnored") // a failed write or close ends in channelInactive
abstract class Connection extends SimpleChannelInboundHandler<ByteBuf> {
    private @Nullable Channel channel;
    private boolean helloReceived;
    private boolean closed;
    private String closeReason = "";

    /** Both sides have proved that they know the secret. */
    abstract void onAuthenticated();

    abstract void onHello(Hello hello);

    /** A message after the hello, still encoded. The buffer is valid only during the call. */
    abstract void onMessage(ByteBuffer message);

    /** Called once. {@code reason} is empty unless something was wrong with what the other side said. */
    abstract void onClosed(String reason);

    /** The JVM has failed while this connection was being served, which is not the other side's doing. */
    void onFatalError(Error error) {
        close(error.toString());
    }

    /** The other side has caught up with what was written. */
    void onWritable() {}

    /** Whether to stop reading from the other side while that does not read what it is sent. */
    boolean pausesWhileUnwritable() {
        return false;
    }

    /** Queues a message until the next {@link #flush}. */
    final void write(MessageLite message) {
        if (channel != null && !closed) {
            assert channel.eventLoop().inEventLoop();
            channel.write(Unpooled.wrappedBuffer(Framing.encode(message)), channel.voidPromise());
        }
    }

    /** Does nothing before the connection is made, since TLS would then send its first message too early. */
    final void flush() {
        if (channel != null && channel.isActive()) {
            channel.flush();
        }
    }

    final void send(MessageLite message) {
        write(message);
        flush();
    }

    /** The first reason that is given goes to {@link #onClosed}. */
    final void close(String reason) {
        if (!closed) {
            closed = true;
            closeReason = reason;
        }
        if (channel != null) {
            channel.close();
        }
    }

    final boolean isWritable() {
        return channel != null && channel.isWritable();
    }

    final String remoteAddress() {
        return channel == null ? "nowhere" : String.valueOf(channel.remoteAddress());
    }

    @Override
    public final void handlerAdded(ChannelHandlerContext context) {
        channel = context.channel();
        if (closed) {
            channel.close();
        }
    }

    @Override
    public final void channelWritabilityChanged(ChannelHandlerContext context) {
        if (pausesWhileUnwritable()) {
            context.channel().config().setAutoRead(context.channel().isWritable());
        }
        if (context.channel().isWritable()) {
            onWritable();
        }
    }

    @Override
    public final void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof HandshakeHandler.Authenticated) {
            onAuthenticated();
        }
    }

    @Override
    protected final void channelRead0(ChannelHandlerContext context, ByteBuf frame) {
        if (closed) {
            return;
        }
        ByteBuffer message = frame.nioBuffer();
        if (helloReceived) {
            onMessage(message);
        } else {
            helloReceived = true;
            onHello(Framing.decode(Hello.parser(), message));
        }
    }

    @Override
    public final void channelInactive(ChannelHandlerContext context) {
        closed = true;
        onClosed(closeReason);
    }

    @Override
    public final void exceptionCaught(ChannelHandlerContext context, Throwable error) {
        Throwable cause = error.getCause() instanceof SSLException || error.getCause() instanceof Error
                ? error.getCause()
                : error;
        if (cause instanceof Error fatal) {
            onFatalError(fatal);
        } else {
            close(Connector.whyClosed(cause));
        }
    }
}
