package dev.backchain.runtime.socket;

import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import io.netty.util.concurrent.EventExecutor;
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
     * {@code ended} hears when a loop's thread ends, also after a shutdown. Netty only logs what has killed one, and
     * whatever ran on it would be silent from then on.
     */
    public static EventLoopGroup start(int threads, Consumer<Throwable> ended) {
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
        EventLoopGroup group = new MultiThreadIoEventLoopGroup(threads, watched, NioIoHandler.newFactory());
        loops.set(group);
        return group;
    }
}
