package dev.backchain.runtime.socket;

import dev.backchain.protocol.Framing;
import dev.backchain.protocol.wire.ClientMessage;
import java.io.IOException;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/**
 * Writes an {@link Outbox} to a client's socket. A thread of its own does that when it is woken. A program's thread may
 * do it too, but only as far as no write can block: a node that has been stopped must not stop the program.
 */
final class ClientWriter {
    /** A node that leaves this much unread, and then reads nothing for a while, would fill the client's memory. */
    private static final long MAX_UNSENT_BYTES = 64 << 20;

    private static final long STALL_NANOS = 2_000_000_000L;

    private final ClientSocket socket;
    private final Outbox outbox;
    private final LongSupplier clock;
    private final Consumer<Throwable> onFailure;
    private final Thread thread = new Thread(this::run, "backchain-writer");

    /** Held by whichever thread is writing. */
    private final ReentrantLock writing = new ReentrantLock();

    private long bytesWritten;
    private volatile long bytesReadByNode;

    /** When the writer's own thread began the write that it is in; {@code Long.MAX_VALUE} if it is in none. */
    private volatile long blockedSinceNanos = Long.MAX_VALUE;

    private volatile boolean stopping;

    ClientWriter(ClientSocket socket, Outbox outbox, LongSupplier clock, Consumer<Throwable> onFailure) {
        this.socket = socket;
        this.outbox = outbox;
        this.clock = clock;
        this.onFailure = onFailure;
    }

    void start() {
        thread.setDaemon(true);
        thread.start();
    }

    /** Has the writer's own thread write whatever is in the outbox. */
    void wake() {
        if (!outbox.isEmpty()) {
            LockSupport.unpark(thread);
        }
    }

    /** Writes on this thread what cannot block, and leaves the rest to the writer's own. */
    void writeNow() {
        if (!outbox.isEmpty() && writing.tryLock()) {
            try {
                long room = socket.nonBlockingBytes() - (bytesWritten - bytesReadByNode);
                write(Math.min(room, ClientSocket.BUFFER_BYTES));
            } catch (IOException | RuntimeException | Error e) {
                onFailure.accept(e);
            } finally {
                writing.unlock();
            }
        }
        wake();
    }

    /** The node has said how much it has read. */
    void acknowledge(long bytesRead) {
        bytesReadByNode = Math.max(bytesReadByNode, bytesRead);
    }

    /** Whether the node should be given up, because it does not read. */
    boolean isStalled() {
        return outbox.bytes() > MAX_UNSENT_BYTES && clock.getAsLong() - STALL_NANOS > blockedSinceNanos;
    }

    /** The thread ends once it has written what is in the outbox. */
    void stop() {
        stopping = true;
        LockSupport.unpark(thread);
    }

    void awaitStop(long timeoutMillis) throws InterruptedException {
        thread.join(timeoutMillis);
    }

    @SuppressWarnings("ThreadPriorityCheck") // nothing depends on the yield but speed
    private void run() {
        try {
            while (!stopping || !outbox.isEmpty()) {
                if (outbox.isEmpty()) {
                    LockSupport.park(this);
                } else {
                    // Other threads are often about to submit too, and one message for all costs the node less.
                    Thread.yield();
                    writeAll();
                }
            }
        } catch (IOException | RuntimeException | Error e) {
            onFailure.accept(e);
        }
    }

    private void writeAll() throws IOException {
        writing.lock();
        try {
            for (Outbox.Item item; (item = outbox.poll(Long.MAX_VALUE)) != null; ) {
                blockedSinceNanos = clock.getAsLong();
                write(item);
            }
            socket.flush();
        } finally {
            blockedSinceNanos = Long.MAX_VALUE;
            writing.unlock();
        }
    }

    private void write(long maxBytes) throws IOException {
        long end = bytesWritten + maxBytes;
        for (Outbox.Item item; (item = outbox.poll(end - bytesWritten)) != null; ) {
            write(item);
        }
        socket.flush();
    }

    private void write(Outbox.Item item) throws IOException {
        ClientMessage.Builder message = ClientMessage.newBuilder();
        if (item instanceof Outbox.Operations operations) {
            message.setOperations(operations.records().pack());
        } else {
            message.setQuery(((Outbox.QueryItem) item).query());
        }
        byte[] bytes = Framing.encode(message.build());
        bytesWritten += bytes.length;
        socket.write(bytes);
    }
}
