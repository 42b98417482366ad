package dev.backchain.runtime.sim;

import dev.backchain.runtime.host.Backend;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** One thread's wait for its turn. All but the signal is guarded by the client's lock. */
final class Wait {
    final Thread thread;

    /** Null for a thread that has yet to begin. */
    final Backend.@Nullable Waiter waiter;

    /** What it waits for has happened, so it is in the queue of ready threads or about to be. */
    boolean isReady;

    /** It has left the scheduler, or will as soon as it wakes. */
    boolean isOver;

    /** Thrown when it wakes. */
    @Nullable
    RuntimeException failure;

    private volatile boolean signalled;

    Wait(Thread thread, Backend.@Nullable Waiter waiter) {
        this.thread = thread;
        this.waiter = waiter;
    }

    void signal() {
        signalled = true;
        LockSupport.unpark(thread);
    }

    /** Returns false if the thread was interrupted first, and then clears its interrupt flag. Call without the lock. */
    @SuppressWarnings("ThreadPriorityCheck") // Yielding only saves time; nothing depends on it.
    boolean awaitSignal(int yields) {
        for (int left = yields; left > 0 && !signalled; left--) {
            Thread.yield();
        }
        while (!signalled) {
            if (Thread.interrupted()) {
                return false;
            }
            LockSupport.park(this);
        }
        signalled = false;
        return true;
    }
}
