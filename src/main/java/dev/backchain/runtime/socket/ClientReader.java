package dev.backchain.runtime.socket;

import java.io.IOException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;

/**
 * Reads the messages of a client's socket, on a thread of its own. A program's thread that waits for an answer may read
 * instead, which saves waking one thread from another. The reader's own thread then pauses, until no such call has
 * come for a tick.
 */
final class ClientReader {
    /** While the reader pauses, incoming messages and asynchronous operations are delayed by at most two ticks. */
    private static final long TICK_NANOS = 4_000_000;

    /** How long a program's thread stays here. Meanwhile it notices neither an interrupt nor news from elsewhere. */
    private static final int MAX_WAIT_MILLIS = 5;

    /** Its methods are called by one thread at a time, but for {@link #onTick}. */
    interface Handler {
        void onMessage(ByteBuffer message);

        /** Called on each tick of a pause, and after its end. */
        void onTick();

        /** Reading or handling has thrown. The handler must close the socket. */
        void onFailure(Throwable cause);

        /** The last call. It is made on the reader's own thread. */
        void onClosed();
    }

    private final ClientSocket socket;
    private final Handler handler;

    /** Held by whichever thread is reading or handling a message, so that messages keep their order. */
    private final ReentrantLock reading = new ReentrantLock();

    /** The thread that is in {@link #run}. */
    private final Thread thread = Thread.currentThread();

    private volatile boolean wantedByCaller;
    private volatile boolean paused;
    private boolean failed;

    /** Construct it on the thread that will call {@link #run}. */
    ClientReader(ClientSocket socket, Handler handler) {
        this.socket = socket;
        this.handler = handler;
    }

    /** Returns when the connection has ended. */
    void run() {
        assert thread.equals(Thread.currentThread());
        try {
            for (boolean open = true; open; ) {
                pauseWhileWanted();
                reading.lock();
                try {
                    open = readOne(0);
                } finally {
                    reading.unlock();
                }
            }
        } finally {
            handler.onClosed();
        }
    }

    /** Reads on this thread until {@code done} holds, or for a short while. */
    void readUntil(BooleanSupplier done) throws InterruptedException {
        long endNanos = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(MAX_WAIT_MILLIS);
        wantedByCaller = true;
        // If the answer came before that was set, the reader's own thread may be back in a read.
        if (done.getAsBoolean() || !reading.tryLock(MAX_WAIT_MILLIS, TimeUnit.MILLISECONDS)) {
            return;
        }
        try {
            boolean more = !done.getAsBoolean();
            while (more) {
                more = readOne(MAX_WAIT_MILLIS) && !done.getAsBoolean() && System.nanoTime() - endNanos < 0;
            }
        } finally {
            reading.unlock();
        }
    }

    /** Whether {@link Handler#onTick} will be called within a tick or so. */
    boolean isPaused() {
        return paused;
    }

    /** Ends a pause at once. */
    void resume() {
        if (wantedByCaller) {
            wantedByCaller = false;
        }
        if (paused) {
            LockSupport.unpark(thread);
        }
    }

    private void pauseWhileWanted() {
        if (!wantedByCaller) {
            return;
        }
        paused = true;
        // Stay paused while a caller reads. Blocking on the lock would stop the calls of onTick.
        while (wantedByCaller || reading.isLocked()) {
            wantedByCaller = false;
            LockSupport.parkNanos(this, TICK_NANOS);
            handler.onTick();
        }
        paused = false;
        handler.onTick();
    }

    /** Returns false if no message has come. */
    private boolean readOne(int timeoutMillis) {
        assert reading.isHeldByCurrentThread();
        if (failed) {
            return false;
        }
        try {
            handler.onMessage(socket.read(timeoutMillis));
            return true;
        } catch (IOException | RuntimeException | Error e) {
            if (!(e instanceof SocketTimeoutException && timeoutMillis > 0)) {
                failed = true;
                handler.onFailure(e);
            }
            return false;
        }
    }
}
