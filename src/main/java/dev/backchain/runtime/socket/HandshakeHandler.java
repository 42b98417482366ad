package dev.backchain.runtime.socket;

import dev.backchain.protocol.Handshake;
import dev.backchain.protocol.ProtocolException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Carries out a {@link Handshake} in a pipeline. On success it fires {@link Authenticated} and leaves the pipeline. On
 * failure it fires a {@link ProtocolException}, and lets no byte through.
 */
final class HandshakeHandler extends ByteToMessageDecoder {
    /** The event that tells later handlers that the other side belongs to the cluster. */
    record Authenticated() {}

    private final Handshake handshake;
    private final long timeoutMillis;
    private @Nullable Future<?> timeout;
    private boolean failed;

    HandshakeHandler(Handshake handshake, long timeoutMillis) {
        this.handshake = handshake;
        this.timeoutMillis = timeoutMillis;
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        Runnable giveUp = () -> fail(context, new ProtocolException(Handshake.TOO_SLOW));
        timeout = context.executor().schedule(giveUp, timeoutMillis, TimeUnit.MILLISECONDS);
        send(context, handshake.greeting());
        context.fireChannelActive();
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) throws Exception {
        try {
            handshake.checkNotRefused();
        } catch (ProtocolException e) {
            fail(context, e);
        }
        super.channelInactive(context);
    }

    @Override
    protected void handlerRemoved0(ChannelHandlerContext context) {
        if (timeout != null) {
            timeout.cancel(false);
        }
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
        if (failed) {
            in.skipBytes(in.readableBytes());
        } else if (in.readableBytes() >= handshake.wantedBytes()) {
            byte[] field = new byte[handshake.wantedBytes()];
            in.readBytes(field);
            try {
                send(context, handshake.receive(field));
            } catch (ProtocolException e) {
                fail(context, e);
            }
            if (handshake.isDone()) {
                context.fireUserEventTriggered(new Authenticated());
                context.pipeline().remove(this);
            }
        }
    }

    private void fail(ChannelHandlerContext context, ProtocolException cause) {
        failed = true;
        context.fireExceptionCaught(cause);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // a failed write closes the channel, which is all that can be done
    private static void send(ChannelHandlerContext context, byte[] bytes) {
        if (bytes.length > 0) {
            context.writeAndFlush(Unpooled.wrappedBuffer(bytes));
        }
    }
}
