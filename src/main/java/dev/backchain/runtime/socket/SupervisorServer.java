package dev.backchain.runtime.socket;

import dev.backchain.protocol.Framing;
import dev.backchain.protocol.wire.Hello;
import dev.backchain.protocol.wire.Order;
import dev.backchain.protocol.wire.Outcome;
import dev.backchain.runtime.host.EnvironmentFailure;
import io.netty.channel.ChannelFuture;
import io.netty.channel.EventLoop;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Where a supervisor takes orders: on loopback, and only from those who know the cluster's secret. */
public final class SupervisorServer implements AutoCloseable {
    static final String HOST = "127.0.0.1";

    /** What the handshake calls a supervisor. */
    static final int NODE = 0;

    /** Called on the server's own thread, which it must not hold up. */
    public interface Handler {
        void take(Order order, Consumer<Outcome> reply);

        void log(String line);
    }

    private final EventLoop loop = EventLoops.start(1).next();
    private final Handler handler;
    private final int port;

    public SupervisorServer(Connector connector, Handler handler) {
        this.handler = handler;
        ChannelFuture binding = connector
                .listen(loop, NODE, HOST, 0, () -> handler.log("cannot accept a connection"), Caller::new)
                .awaitUninterruptibly();
        if (!binding.isSuccess()) {
            close();
            throw new EnvironmentFailure(
                    "the supervisor cannot listen: " + binding.cause().getMessage());
        }
        port = ((InetSocketAddress) binding.channel().localAddress()).getPort();
    }

    public int port() {
        return port;
    }

    /** Replies that have been given still go out. */
    @Override
    public void close() {
        if (!loop.isShuttingDown()) {
            loop.submit(() -> {}).awaitUninterruptibly();
            loop.parent().shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
        }
    }

    private final class Caller extends Connection {
        @Override
        void onAuthenticated() {}

        @Override
        void onHello(Hello hello) {
            send(Hello.getDefaultInstance());
        }

        @Override
        void onMessage(ByteBuffer message) {
            handler.take(Framing.decode(Order.parser(), message), outcome -> loop.execute(() -> send(outcome)));
        }

        @Override
        void onClosed(String reason) {
            if (!reason.isEmpty()) {
                handler.log("closed the connection from " + remoteAddress() + ": " + reason);
            }
        }
    }
}
