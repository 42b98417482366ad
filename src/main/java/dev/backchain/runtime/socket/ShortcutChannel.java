package dev.backchain.runtime.socket;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.IoEvent;
import io.netty.channel.IoRegistration;
import io.netty.channel.nio.NioIoEvent;
import io.netty.channel.nio.NioIoOps;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import java.io.IOException;
import java.net.SocketOption;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Netty's socket channel, with a way past the pipeline for when that has nothing left to do: after the handshake, if
 * there is no TLS. The way through it takes some 150 methods more, which a new JVM must interpret and then compile.
 */
final class ShortcutChannel extends NioSocketChannel {

    /** Then other channels get their turn. */
    private static final int READS_IN_A_ROW = 16;

    private final SocketBuffer buffer;

    private final SocketChannel socket = javaChannel();
    private @Nullable Consumer<ByteBuffer> reader;

    ShortcutChannel(SocketBuffer buffer) {
        this.buffer = buffer;
    }

    private ShortcutChannel(Server server, SocketChannel accepted) {
        super(server, accepted);
        this.buffer = server.buffer;
    }

    /** From now on, what is read goes to {@code reader}, which must take all of it. Errors still take the pipeline. */
    void readInto(Consumer<ByteBuffer> reader) {
        this.reader = reader;
    }

    Set<SocketOption<?>> supportedOptions() {
        return socket.supportedOptions();
    }

    /** Whether {@link #writeNow} would overtake nothing. */
    boolean isDrained() {
        ChannelOutboundBuffer waiting = unsafe().outboundBuffer();
        return waiting != null && waiting.totalPendingWriteBytes() == 0;
    }

    /** Returns how many of the first {@code count} bytes the socket has taken. */
    int writeNow(byte[] bytes, int count) throws IOException {
        return buffer.write(socket, bytes, count);
    }

    @Override
    @SuppressWarnings("deprecation") // Netty's own version sizes its next buffer in the same way
    protected int doReadBytes(ByteBuf into) throws Exception {
        if (into.isDirect()) {
            return super.doReadBytes(into);
        }
        unsafe().recvBufAllocHandle().attemptedBytesRead(into.writableBytes());
        ByteBuffer read = buffer.read(socket, into.writableBytes());
        int count = read == null ? -1 : read.remaining();
        if (read != null) {
            into.writeBytes(read);
        }
        return count;
    }

    @Override
    protected AbstractNioUnsafe newUnsafe() {
        return new NioByteUnsafe() {
            @Override
            public void handle(IoRegistration registration, IoEvent event) {
                if (reader == null || !((NioIoEvent) event).ops().equals(NioIoOps.READ) || !readNow(reader)) {
                    super.handle(registration, event);
                }
            }
        };
    }

    /** Returns false at the end of the connection, which Netty then finds for itself. */
    private boolean readNow(Consumer<ByteBuffer> into) {
        try {
            for (int reads = 1; ; reads++) {
                ByteBuffer read = buffer.read(socket, SocketBuffer.BYTES);
                if (read == null) {
                    return false;
                }
                into.accept(read);
                if (read.limit() < SocketBuffer.BYTES || reads == READS_IN_A_ROW || !config().isAutoRead()) {
                    return true;
                }
            }
        } catch (IOException | RuntimeException | Error e) {
            pipeline().fireExceptionCaught(e);
            return true;
        }
    }

    /** Accepts such channels. */
    static final class Server extends NioServerSocketChannel {
        private final SocketBuffer buffer;

        Server(SocketBuffer buffer) {
            this.buffer = buffer;
        }

        @Override
        protected int doReadMessages(List<Object> accepted) throws IOException {
            SocketChannel next = javaChannel().accept();
            if (next == null) {
                return 0;
            }
            accepted.add(new ShortcutChannel(this, next));
            return 1;
        }
    }
}
