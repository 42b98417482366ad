package dev.backchain.runtime.socket;

import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.EventExecutor;
import java.nio.channels.spi.SelectorProvider;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;

/** Makes Netty's event loops. */
public final class EventLoops {
    private EventLoops() {}

    public static EventLoopGroup start(int threads) {
        return start(threads, cause -> {});
    }

    /**
     * {@code ended} is called when a loop's thread ends, also after a shutdown. Netty only logs what has killed a loop,
     * and whatever ran on it would be silent from then on.
     */
    public static EventLoopGroup start(int threads, Consumer<Throwable> ended) {
        return start(threads, NioIoHandler.newFactory(), ended);
    }

    /** The loop of a node that has a process to itself. */
    public static EventLoop startForNodeProcess(Consumer<Throwable> ended) {
        return start(1, NioIoHandler.newFactory(SelectorProvider.provider(), PollBeforeSleep::new), ended)
                .next();
    }

    private static EventLoopGroup start(int threads, IoHandlerFactory io, Consumer<Throwable> ended) {
        ThreadFactory factory = new DefaultThreadFactory("backchain", true);
        AtomicReference<Iterable<EventExecutor>> loops = new AtomicReference<>(List.of());
        // Made now, since there may be no memory for it then.
        Throwable unknown = new IllegalStateException("an event loop has ended");
        ThreadFactory watched = loop -> factory.newThread(() -> {
            Throwable cause = unknown;
            try {
                loop.run();
                for (EventExecutor each : Objects.requireNonNull(loops.get())) {
                    cause = Objects.requireNonNullElse(each.terminationFuture().cause(), cause);
                }
            } catch (RuntimeException | Error e) {
                cause = e;
            }
            ended.accept(cause);
        });
        EventLoopGroup group = new MultiThreadIoEventLoopGroup(threads, watched, io);
        loops.set(group);
        return group;
    }
}
