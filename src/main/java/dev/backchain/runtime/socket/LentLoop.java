package dev.backchain.runtime.socket;

import dev.backchain.runtime.host.Backend;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelPromise;
import io.netty.channel.DefaultChannelPromise;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.IoEventLoop;
import io.netty.channel.IoHandle;
import io.netty.channel.IoHandler;
import io.netty.channel.IoHandlerContext;
import io.netty.channel.IoRegistration;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.AbstractScheduledEventExecutor;
import io.netty.util.concurrent.DefaultPromise;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.GlobalEventExecutor;
import io.netty.util.concurrent.Promise;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A client's event loop, which is run by whichever thread waits for it. So a blocking call writes its own request and
 * reads its own answer, and wakes no other thread. The loop's own thread stands in once no other has come for a tick.
 */
final class LentLoop extends AbstractScheduledEventExecutor implements IoEventLoop {
    /** What is started just after a blocking call, and not waited for, leaves within two of these. */
    private static final long TICK_NANOS = 1_000_000;

    private static final int TASKS_PER_ROUND = 256;

    private final IoHandler io = NioIoHandler.newFactory().newHandler(this);
    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
    private final AtomicReference<@Nullable Thread> runner = new AtomicReference<>();
    private final Promise<Boolean> terminated = new DefaultPromise<>(GlobalEventExecutor.INSTANCE);
    private final Thread standIn = new DefaultThreadFactory("backchain", true).newThread(this::runStandIn);
    private final Consumer<Throwable> failed;
    private final Selecting selecting = new Selecting();
    private final Runnable round = this::round;

    /** Threads that found the loop taken, and are to be told when it is free. */
    private volatile Backend.@Nullable Waiters queued;

    private volatile boolean borrowedLately;
    private volatile boolean standInSleeps;
    private volatile boolean stopping;
    private boolean mayBlock;

    private LentLoop(Consumer<Throwable> failed) {
        this.failed = failed;
    }

    /** {@code failed} hears what has been thrown on the loop's own thread. */
    static LentLoop start(Consumer<Throwable> failed) {
        LentLoop loop = new LentLoop(failed);
        loop.standIn.start();
        return loop;
    }

    /** See {@link Backend#await}. */
    void await(Backend.Waiters waiters) throws InterruptedException {
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
        if (!take()) {
            queued = waiters;
            // Its runner may have left before it could see that.
            if (!take()) {
                if (standIn.equals(runner.get())) {
                    nudge();
                }
                waiters.sleep();
                return;
            }
        }
        try {
            waiters.unlocked(round);
        } finally {
            borrowedLately = true;
            leave();
            if (standInSleeps || stopping) {
                LockSupport.unpark(standIn);
            }
        }
    }

    /** Another thread has changed what a borrower may be waiting for. */
    void news() {
        Thread now = runner.get();
        if (now != null && !now.equals(standIn) && !now.equals(Thread.currentThread())) {
            nudge();
        }
    }

    @Override
    public void execute(Runnable task) {
        if (isTerminated()) {
            throw new RejectedExecutionException("the event loop has ended");
        }
        tasks.add(task);
        if (runner.get() != null && !inEventLoop()) {
            io.wakeup();
        }
    }

    @Override
    public boolean inEventLoop(Thread thread) {
        return thread.equals(runner.get());
    }

    @Override
    public IoEventLoop next() {
        return this;
    }

    @Override
    public EventLoopGroup parent() {
        return this;
    }

    @Override
    public ChannelFuture register(Channel channel) {
        return register(new DefaultChannelPromise(channel, this));
    }

    @Override
    public ChannelFuture register(ChannelPromise promise) {
        promise.channel().unsafe().register(this, promise);
        return promise;
    }

    @Override
    @SuppressWarnings("deprecation") // every event loop must have it
    public ChannelFuture register(Channel channel, ChannelPromise promise) {
        return register(promise);
    }

    @Override
    public Future<IoRegistration> register(IoHandle handle) {
        if (!inEventLoop()) {
            return submit(() -> io.register(handle));
        }
        try {
            return newSucceededFuture(io.register(handle));
        } catch (Exception e) {
            return newFailedFuture(e);
        }
    }

    @Override
    public boolean isCompatible(Class<? extends IoHandle> type) {
        return io.isCompatible(type);
    }

    @Override
    public boolean isIoType(Class<? extends IoHandler> type) {
        return io.getClass().equals(type);
    }

    @Override
    public Future<?> shutdownGracefully(long quietPeriod, long timeout, TimeUnit unit) {
        stopping = true;
        nudge();
        LockSupport.unpark(standIn);
        return terminated;
    }

    @Override
    @SuppressWarnings({"deprecation", "FutureReturnValueIgnored"}) // every executor must have it
    public void shutdown() {
        shutdownGracefully();
    }

    @Override
    public Future<?> terminationFuture() {
        return terminated;
    }

    @Override
    public boolean isShuttingDown() {
        return stopping;
    }

    @Override
    public boolean isShutdown() {
        return isTerminated();
    }

    @Override
    public boolean isTerminated() {
        return terminated.isDone();
    }

    @Override
    public boolean awaitTermination(long timeout, TimeUnit unit) throws InterruptedException {
        return terminated.await(timeout, unit);
    }

    private boolean take() {
        return runner.compareAndSet(null, Thread.currentThread());
    }

    private void leave() {
        runner.set(null);
        Backend.Waiters waiting = queued;
        if (waiting != null) {
            queued = null;
            waiting.wake();
        }
    }

    private void nudge() {
        tasks.add(() -> {});
        io.wakeup();
    }

    /** It goes on after an error, since the cluster must still be closed. */
    private void runStandIn() {
        while (!isTerminated()) {
            try {
                standIn();
            } catch (Error e) {
                runner.compareAndSet(standIn, null);
                failed.accept(e);
            }
        }
    }

    private void standIn() {
        while (true) {
            if (borrowedLately && !stopping) {
                borrowedLately = false;
                LockSupport.parkNanos(TICK_NANOS);
            } else if (!take()) {
                sleepWhileBorrowed();
            } else if (serve()) {
                return;
            }
        }
    }

    private void sleepWhileBorrowed() {
        standInSleeps = true;
        if (runner.get() != null) {
            LockSupport.park();
        }
        standInSleeps = false;
    }

    /** Until another thread wants the loop; returns true if it has ended instead. */
    private boolean serve() {
        while (queued == null && !stopping) {
            round();
        }
        if (!stopping) {
            borrowedLately = true;
            leave();
            return false;
        }
        runTasks();
        io.prepareToDestroy();
        cancelScheduledTasks();
        while (!tasks.isEmpty()) {
            runTasks();
        }
        io.destroy();
        terminated.setSuccess(true);
        return true;
    }

    /** Sleeps only if there was no task, since one may have brought what the runner waits for. */
    private void round() {
        fetchFromScheduledTaskQueue(tasks);
        if (runTasks() && !selecting.overdue()) {
            return;
        }
        selecting.select();
    }

    private boolean runTasks() {
        int ran = 0;
        for (Runnable task; ran < TASKS_PER_ROUND && (task = tasks.poll()) != null; ran++) {
            safeExecute(task);
        }
        mayBlock = ran == 0;
        return ran > 0;
    }

    private final class Selecting implements IoHandlerContext {
        private static final int MOST_SKIPPED = 4;

        private int skipped;

        /** A stream of tasks must not keep the sockets from being read. */
        boolean overdue() {
            return ++skipped > MOST_SKIPPED;
        }

        void select() {
            skipped = 0;
            io.run(this);
        }

        /** Netty would swallow a borrower's interrupt if it went on to sleep. */
        @Override
        public boolean canBlock() {
            return mayBlock
                    && tasks.isEmpty()
                    && !hasScheduledTasks()
                    && !Thread.currentThread().isInterrupted();
        }

        @Override
        public long delayNanos(long nowNanos) {
            return LentLoop.this.delayNanos(nowNanos, TimeUnit.MINUTES.toNanos(1));
        }

        @Override
        public long deadlineNanos() {
            return nextScheduledTaskDeadlineNanos();
        }
    }
}
