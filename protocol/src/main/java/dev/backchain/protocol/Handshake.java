package dev.backchain.protocol;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The start of every connection, in fields of fixed size, so that nothing is parsed for a stranger.
 *
 * <pre>
 * both:     "BKCH", version (4 bytes), nonce (32 bytes)
 * caller:   HMAC(secret, 'C', node called, caller's nonce, listener's nonce)
 * listener: HMAC(secret, 'L', the same), only after checking the caller's
 * </pre>
 *
 * The HMAC is SHA-256, the node called takes 4 bytes and is 0 for the supervisor, and numbers are big-endian.
 *
 * <p>On success it fires {@link Proved} and leaves the pipeline. On failure it fires a {@link ProtocolException}.
 */
public final class Handshake extends ByteToMessageDecoder {
    public static final int VERSION = 3;

    private static final int MAGIC = 0x424b4348;
    private static final int NONCE_BYTES = 32;
    private static final int PROOF_BYTES = 32;

    /** The event that tells later handlers that the other side belongs to the cluster. */
    public record Proved() {}

    private enum Stage {
        GREETING,
        PROOF,
        OVER
    }

    private final Secret secret;
    private final int node;
    private final boolean calling;
    private final long timeoutMillis;
    private final byte[] ownNonce = Secret.randomBytes(NONCE_BYTES);
    private final byte[] otherNonce = new byte[NONCE_BYTES];
    private Stage stage = Stage.GREETING;
    private @Nullable Future<?> timeout;

    private Handshake(Secret secret, int node, boolean calling, long timeoutMillis) {
        this.timeoutMillis = timeoutMillis;
        this.secret = secret;
        this.node = node;
        this.calling = calling;
    }

    /** For the side that connects to {@code node}. The proof names the node, so it cannot be relayed to another. */
    public static Handshake calling(Secret secret, int node, long timeoutMillis) {
        return new Handshake(secret, node, true, timeoutMillis);
    }

    public static Handshake listening(Secret secret, int node, long timeoutMillis) {
        return new Handshake(secret, node, false, timeoutMillis);
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        timeout = context.executor()
                .schedule(() -> refuse(context, "the handshake took too long"), timeoutMillis, TimeUnit.MILLISECONDS);
        send(context, Unpooled.buffer().writeInt(MAGIC).writeInt(VERSION).writeBytes(ownNonce));
        context.fireChannelActive();
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) throws Exception {
        if (stage == Stage.PROOF && calling) {
            refuse(context, "it did not accept the secret, or another node has its address");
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
        switch (stage) {
            case GREETING -> readGreeting(context, in);
            case PROOF -> readProof(context, in);
            case OVER -> in.skipBytes(in.readableBytes());
        }
    }

    private void readGreeting(ChannelHandlerContext context, ByteBuf in) {
        int at = in.readerIndex();
        if (in.readableBytes() >= 4 && in.getInt(at) != MAGIC) {
            refuse(context, "the other side does not speak Backchain's protocol, or only one side uses TLS");
        } else if (in.readableBytes() >= 8 && in.getInt(at + 4) != VERSION) {
            refuse(context, "the other side speaks protocol version " + in.getInt(at + 4) + ", not " + VERSION);
        } else if (in.readableBytes() >= 8 + NONCE_BYTES) {
            in.skipBytes(8).readBytes(otherNonce);
            stage = Stage.PROOF;
            if (calling) {
                send(context, Unpooled.wrappedBuffer(proof(true)));
            }
        }
    }

    private void readProof(ChannelHandlerContext context, ByteBuf in) {
        if (in.readableBytes() < PROOF_BYTES) {
            return;
        }
        byte[] given = new byte[PROOF_BYTES];
        in.readBytes(given);
        if (!MessageDigest.isEqual(given, proof(!calling))) {
            refuse(context, "the other side does not know the cluster's secret");
            return;
        }
        if (!calling) {
            send(context, Unpooled.wrappedBuffer(proof(false)));
        }
        stage = Stage.OVER;
        context.fireUserEventTriggered(new Proved());
        context.pipeline().remove(this);
    }

    private byte[] proof(boolean ofCaller) {
        return secret.sign(ByteBuffer.allocate(5 + 2 * NONCE_BYTES)
                .put((byte) (ofCaller ? 'C' : 'L'))
                .putInt(node)
                .put(calling ? ownNonce : otherNonce)
                .put(calling ? otherNonce : ownNonce)
                .array());
    }

    private void refuse(ChannelHandlerContext context, String cause) {
        stage = Stage.OVER;
        context.fireExceptionCaught(new ProtocolException(cause));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // a failed write closes the channel, which is all that can be done
    private static void send(ChannelHandlerContext context, ByteBuf bytes) {
        context.writeAndFlush(bytes);
    }
}
