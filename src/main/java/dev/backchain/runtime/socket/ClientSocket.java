package dev.backchain.runtime.socket;

import dev.backchain.protocol.Framing;
import dev.backchain.protocol.Handshake;
import dev.backchain.protocol.ProtocolException;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A client's blocking socket, plain or with TLS, which reads whole messages. One thread may read while another writes,
 * and any thread may close it.
 */
final class ClientSocket implements AutoCloseable {
    /** The most that is read at a time. For each thread, the JDK keeps a direct buffer as large as its largest read. */
    static final int BUFFER_BYTES = 16 << 10;

    private final Socket tcp;
    private final InputStream in;
    private final OutputStream out;
    private final int sendBufferBytes;
    private final ByteBuffer length = ByteBuffer.allocate(Framing.PREFIX_BYTES);

    /** The message that is being read, once its length is known. */
    private @Nullable ByteBuffer partial;

    /** {@code stream} is the TLS socket that wraps {@code tcp}, or {@code tcp} if there is no TLS. */
    ClientSocket(Socket tcp, Socket stream) throws IOException {
        this.tcp = tcp;
        this.in = new BufferedInputStream(stream.getInputStream(), BUFFER_BYTES);
        this.out = new BufferedOutputStream(stream.getOutputStream(), BUFFER_BYTES);
        this.sendBufferBytes = tcp.getSendBufferSize();
    }

    static void closeQuietly(Socket socket) {
        try {
            socket.close();
        } catch (IOException alreadyBroken) {
            // The descriptor is given back all the same.
        }
    }

    /** Throws {@link ProtocolException} if either side refuses the other. */
    void authenticate(Handshake handshake, int timeoutMillis) throws IOException {
        tcp.setSoTimeout(timeoutMillis);
        try {
            send(handshake.greeting());
            while (!handshake.isDone()) {
                ByteBuffer field = ByteBuffer.allocate(handshake.wantedBytes());
                fill(field);
                send(handshake.receive(field.array()));
            }
        } catch (EOFException | SocketException e) {
            handshake.checkNotRefused();
            throw e;
        }
    }

    /**
     * Reads the next message, without its length.
     *
     * @param timeoutMillis how long the other side may be silent; 0 for ever
     * @throws SocketTimeoutException after that time; the next call goes on where this one stopped
     * @throws EOFException at the end of the connection
     */
    ByteBuffer read(int timeoutMillis) throws IOException {
        tcp.setSoTimeout(timeoutMillis);
        if (partial == null) {
            fill(length);
            partial = ByteBuffer.allocate(Framing.checkLength(length.getInt(0)));
            length.clear();
        }
        ByteBuffer message = partial;
        fill(message);
        partial = null;
        return message.flip();
    }

    /** May keep the bytes until the next {@link #flush}. */
    void write(byte[] bytes) throws IOException {
        out.write(bytes);
    }

    void flush() throws IOException {
        out.flush();
    }

    void send(byte[] bytes) throws IOException {
        write(bytes);
        flush();
    }

    /** How much may be written and not yet read without a write blocking. It leaves room for TLS's overhead. */
    int nonBlockingBytes() {
        return sendBufferBytes / 4;
    }

    /** Closes the TCP socket alone, since closing a TLS socket would wait for a thread that is blocked in a write. */
    @Override
    public void close() {
        closeQuietly(tcp);
    }

    private void fill(ByteBuffer buffer) throws IOException {
        while (buffer.hasRemaining()) {
            int count = in.read(
                    buffer.array(),
                    buffer.arrayOffset() + buffer.position(),
                    Math.min(buffer.remaining(), BUFFER_BYTES));
            if (count < 0) {
                throw new EOFException();
            }
            buffer.position(buffer.position() + count);
        }
    }
}
