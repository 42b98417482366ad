package dev.backchain.runtime.socket;

import dev.backchain.gc.NodeTiming;
import dev.backchain.runtime.host.Backend;
import io.netty.channel.EventLoopGroup;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A clock that stands still while this process does not run: at a breakpoint, after SIGSTOP, or during a collection of
 * the JVM's. Timeouts use it, because a process that could not listen cannot tell that another was silent.
 *
 * <p>A thread ticks at short intervals, and the clock never gets more than two intervals ahead of the last tick.
 */
public final class RunningClock implements AutoCloseable {
    private static final long SHORTEST_TICK_NANOS = 5_000_000;
    private static final long LONGEST_TICK_NANOS = 100_000_000;
    private static final int TICKS_PER_TIMEOUT = 10;

    private record Tick(long realNanos, long runningNanos) {}

    private final LongSupplier realClock;
    private final long tickNanos;
    private final Thread ticker = new Thread(this::keepTicking, "backchain-running-clock");
    private volatile Tick last;
    private volatile boolean closed;

    RunningClock(LongSupplier realClock, long tickNanos) {
        this.realClock = realClock;
        this.tickNanos = tickNanos;
        this.last = new Tick(realClock.getAsLong(), 0);
    }

    /** Starts at 0, and ticks often enough for these timeouts. */
    public static RunningClock start(NodeTiming timing) {
        long tickNanos = Math.min(timing.silenceNanos(), timing.operationNanos()) / TICKS_PER_TIMEOUT;
        RunningClock clock = new RunningClock(
                System::nanoTime, Math.max(SHORTEST_TICK_NANOS, Math.min(tickNanos, LONGEST_TICK_NANOS)));
        clock.ticker.setDaemon(true);
        clock.ticker.start();
        return clock;
    }

    public long nowNanos() {
        Tick tick = last;
        return at(tick, realClock.getAsLong());
    }

    /** Runs the task on the loop once so much time has passed by this clock. */
    Backend.Alarm schedule(EventLoopGroup loop, long delayNanos, Runnable task) {
        Timer timer = new Timer(loop, nowNanos() + delayNanos, task);
        timer.set(delayNanos);
        return timer;
    }

    @Override
    public void close() {
        closed = true;
        LockSupport.unpark(ticker);
    }

    void tick() {
        long realNanos = realClock.getAsLong();
        last = new Tick(realNanos, at(last, realNanos));
    }

    private long at(Tick tick, long realNanos) {
        return tick.runningNanos + Math.min(realNanos - tick.realNanos, 2 * tickNanos);
    }

    private void keepTicking() {
        while (!closed) {
            LockSupport.parkNanos(tickNanos);
            try {
                tick();
            } catch (OutOfMemoryError full) {
                // It tries again later. If this thread ended, no timeout would ever pass again.
                LockSupport.parkNanos(tickNanos);
            }
        }
    }

    /** A loop's own timers go by real time, so one that fires early is set again. */
    private final class Timer implements Backend.Alarm, Runnable {
        private final EventLoopGroup loop;
        private final long dueNanos;
        private final Runnable task;
        private @Nullable Future<?> scheduled;
        private boolean cancelled;

        Timer(EventLoopGroup loop, long dueNanos, Runnable task) {
            this.loop = loop;
            this.dueNanos = dueNanos;
            this.task = task;
        }

        synchronized void set(long delayNanos) {
            if (!cancelled) {
                scheduled = loop.schedule(this, delayNanos, TimeUnit.NANOSECONDS);
            }
        }

        @Override
        public void run() {
            long leftNanos = dueNanos - nowNanos();
            if (leftNanos > 0) {
                set(leftNanos);
            } else {
                task.run();
            }
        }

        @Override
        public synchronized void cancel() {
            cancelled = true;
            if (scheduled != null) {
                scheduled.cancel(false);
            }
        }
    }
}
