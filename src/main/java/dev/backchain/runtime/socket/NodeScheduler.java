package dev.backchain.runtime.socket;

import io.netty.channel.EventLoop;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.LongUnaryOperator;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Runs a node on its event loop whenever it has input, work or a timer due. */
final class NodeScheduler {
    /** Turns between two looks at the sockets. More make larger frames; fewer answer sooner. */
    static final int TURNS = 16;

    private final EventLoop loop;
    private final LongUnaryOperator run;
    private final RunningClock clock;
    private final Runnable runTask;
    private final Runnable timerTask;
    private @Nullable Future<?> timer;
    private long timerAtNanos = Long.MAX_VALUE;
    private boolean queued;
    private boolean stopped;

    /** {@code run} takes the time, and returns when it wants to run next. {@code guard} catches what a task throws. */
    NodeScheduler(EventLoop loop, RunningClock clock, LongUnaryOperator run, UnaryOperator<Runnable> guard) {
        this.clock = clock;
        this.runTask = guard.apply(this::runNode);
        this.timerTask = guard.apply(this::onTimer);
        this.loop = loop;
        this.run = run;
    }

    long nowNanos() {
        return clock.nowNanos();
    }

    void wake() {
        if (!queued && !stopped) {
            queued = true;
            loop.execute(runTask);
        }
    }

    void stop() {
        stopped = true;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // the guard catches what a turn throws
    private void runNode() {
        queued = false;
        long nowNanos = nowNanos();
        long wakeAtNanos = stopped ? Long.MAX_VALUE : run.applyAsLong(nowNanos);
        if (wakeAtNanos <= nowNanos && !queued) {
            // Scheduled, not executed: the loop would run a task that queues itself without reading any socket.
            queued = true;
            loop.schedule(runTask, 0, TimeUnit.NANOSECONDS);
        } else if (wakeAtNanos > nowNanos && wakeAtNanos < timerAtNanos) {
            if (timer != null) {
                timer.cancel(false);
            }
            timerAtNanos = wakeAtNanos;
            timer = loop.schedule(timerTask, wakeAtNanos - nowNanos(), TimeUnit.NANOSECONDS);
        }
    }

    private void onTimer() {
        timerAtNanos = Long.MAX_VALUE;
        wake();
    }
}
