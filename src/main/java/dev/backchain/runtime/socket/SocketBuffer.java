package dev.backchain.runtime.socket;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import org.jspecify.annotations.Nullable;

/**
 * The direct memory through which all plain connections of one event loop read and write. Given an array, the JDK would
 * make such a buffer for each thread and keep it, and a client's loop is run by every thread that makes a call.
 */
final class SocketBuffer {
    static final int BYTES = 1 << 16;

    /** Two, since handling what was read may write. */
    private final ByteBuffer in = ByteBuffer.allocateDirect(BYTES);

    private final ByteBuffer out = ByteBuffer.allocateDirect(BYTES);

    /** Reads at most so many bytes. Returns them, until the next read; or null at the end of the connection. */
    @Nullable
    ByteBuffer read(SocketChannel socket, int most) throws IOException {
        return socket.read(in.clear().limit(Math.min(most, BYTES))) < 0 ? null : in.flip();
    }

    /** Returns how many of the first {@code count} bytes, which must fit, the socket has taken. */
    int write(SocketChannel socket, byte[] bytes, int count) throws IOException {
        return socket.write(out.clear().put(bytes, 0, count).flip());
    }
}
