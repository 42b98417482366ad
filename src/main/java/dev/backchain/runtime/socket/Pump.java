package dev.backchain.runtime.socket;

import io.netty.channel.EventLoop;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Runs a node on its event loop whenever it has news, work or a timer due. */
final class Pump {
    /** Turns between two looks at the sockets. More make larger frames; fewer answer sooner. */
    static final int TURNS = 16;

    private final EventLoop loop;
    private final LongUnaryOperator run;
    private final Runnable pumping = this::pump;
    private final Runnable ringing = this::ring;
    private final long originNanos = System.nanoTime();
    private @Nullable Future<?> timer;
    private long timerAtNanos = Long.MAX_VALUE;
    private boolean queued;
    private boolean stopped;

    /** {@code run} takes the time, and returns when it wants to run next. */
    Pump(EventLoop loop, LongUnaryOperator run) {
        this.loop = loop;
        this.run = run;
    }

    long nowNanos() {
        return System.nanoTime() - originNanos;
    }

    void wake() {
        if (!queued && !stopped) {
            queued = true;
            loop.execute(pumping);
        }
    }

    void stop() {
        stopped = true;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // the node's host catches what a turn throws
    private void pump() {
        queued = false;
        long nowNanos = nowNanos();
        long wakeAtNanos = stopped ? Long.MAX_VALUE : run.applyAsLong(nowNanos);
        if (wakeAtNanos <= nowNanos && !queued) {
            // Scheduled, not executed: the loop would run a task that queues itself without reading any socket.
            queued = true;
            loop.schedule(pumping, 0, TimeUnit.NANOSECONDS);
        } else if (wakeAtNanos > nowNanos && wakeAtNanos < timerAtNanos) {
            if (timer != null) {
                timer.cancel(false);
            }
            timerAtNanos = wakeAtNanos;
            timer = loop.schedule(ringing, wakeAtNanos - nowNanos(), TimeUnit.NANOSECONDS);
        }
    }

    private void ring() {
        timerAtNanos = Long.MAX_VALUE;
        wake();
    }
}
