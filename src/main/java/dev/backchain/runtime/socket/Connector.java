package dev.backchain.runtime.socket;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.protocol.Framing;
import dev.backchain.protocol.Handshake;
import dev.backchain.protocol.Secret;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelException;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.ConnectTimeoutException;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.nio.NioChannelOption;
import io.netty.handler.ssl.SslContext;
import java.net.InetAddress;
import java.net.NoRouteToHostException;
import java.net.SocketOption;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Makes every connection the same way: TLS if configured, then the proof of the secret, and only then frames. */
public final class Connector {
    private static final int CONNECT_TIMEOUT_MILLIS = 3_000;

    private static final int HANDSHAKE_TIMEOUT_MILLIS = 10_000;

    /** A host that has vanished is noticed after this long, and as long again in probes. */
    private static final int IDLE_SECONDS = 60;

    private static final int PROBES = 6;

    private final Secret secret;
    private final long handshakeMillis;
    private final @Nullable Credentials tls;
    private final Resolver resolver;
    private final Map<EventLoop, SocketBuffer> buffers = Collections.synchronizedMap(new WeakHashMap<>(2));

    Connector(Secret secret, ClusterConfig config) {
        this(secret, config, HANDSHAKE_TIMEOUT_MILLIS, InetAddress::getByName);
    }

    Connector(Secret secret, ClusterConfig config, long handshakeMillis, Resolver.Directory hosts) {
        this.handshakeMillis = handshakeMillis;
        this.secret = secret;
        this.tls = config.tls().isEmpty() ? null : new Credentials(config.tls().get(), config.keyPasswordFile());
        this.resolver = new Resolver(hosts);
    }

    /** With a new secret, if the cluster has no file for one. */
    public static Connector of(ClusterConfig config) {
        return new Connector(config.secretFile().map(Connector::readSecret).orElseGet(Secret::generate), config);
    }

    private static Secret readSecret(Path file) {
        try (TextInput input = TextInput.open(file)) {
            String line = input.readLine();
            return new Secret(line == null ? "" : line.strip());
        } catch (IllegalArgumentException e) {
            throw new InputException(file.toString(), 1, String.valueOf(e.getMessage()));
        }
    }

    Secret secret() {
        return secret;
    }

    /** Whether a socket could not even be made. */
    static boolean isOutOfFiles(@Nullable Throwable failure) {
        return failure instanceof ChannelException;
    }

    /** Why a call got no connection; empty if only because nobody listens there, as before a node has started. */
    static String whyNotConnected(String host, Throwable failure) {
        if (failure instanceof UnknownHostException) {
            return "unknown host " + Suggest.quote(host);
        }
        return failure instanceof NoRouteToHostException || failure instanceof ConnectTimeoutException
                ? "its host " + Suggest.quote(host) + " cannot be reached"
                : "";
    }

    /** Throws {@link InputException} if two nodes that both use this connector would refuse each other. */
    void checkTrustsItself() {
        if (tls != null) {
            tls.checkTrustsItself();
        }
    }

    ChannelFuture listen(
            EventLoop loop,
            int node,
            String host,
            int port,
            Runnable cannotAccept,
            Supplier<Connection> conversations) {
        if (tls != null) {
            tls.checkServes();
        }
        return new ServerBootstrap()
                .group(loop, loop)
                .channelFactory(() -> new ShortcutChannel.Server(bufferOf(loop)))
                .option(ChannelOption.SO_REUSEADDR, true)
                .handler(new AcceptFailures(cannotAccept))
                .childOption(ChannelOption.SO_KEEPALIVE, true)
                .childHandler(pipeline(
                        tls == null ? null : tls.listening,
                        () -> Handshake.listening(secret, node, handshakeMillis),
                        conversations))
                .bind(host, port);
    }

    ChannelFuture call(EventLoop loop, int node, String host, int port, Connection conversation) {
        return new Bootstrap()
                .group(loop)
                .resolver(resolver)
                .channelFactory(() -> new ShortcutChannel(bufferOf(loop)))
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
                .option(ChannelOption.SO_KEEPALIVE, true)
                .handler(pipeline(
                        tls == null ? null : tls.calling,
                        () -> Handshake.calling(secret, node, handshakeMillis),
                        () -> conversation))
                .connect(host, port);
    }

    private SocketBuffer bufferOf(EventLoop loop) {
        return buffers.computeIfAbsent(loop, first -> new SocketBuffer());
    }

    private static ChannelHandler pipeline(
            @Nullable SslContext tls, Supplier<Handshake> handshakes, Supplier<Connection> ends) {
        return new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                if (tls == null) {
                    channel.config().setAllocator(Framing.BUFFERS);
                } else {
                    probeWhenIdle(channel);
                    channel.pipeline().addLast(tls.newHandler(channel.alloc()));
                }
                channel.pipeline().addLast(handshakes.get(), ends.get());
            }
        };
    }

    /** Only with TLS can the other side be another host. A system that lacks these options keeps its own times. They are
     * found by name, because their class is in a module that a program on the module path may not have.
     */
    private static void probeWhenIdle(Channel channel) {
        Map<String, Integer> wanted = Map.of(
                "TCP_KEEPIDLE", IDLE_SECONDS, "TCP_KEEPINTERVAL", IDLE_SECONDS / PROBES, "TCP_KEEPCOUNT", PROBES);
        for (SocketOption<?> option : ((ShortcutChannel) channel).supportedOptions()) {
            if (wanted.containsKey(option.name())) {
                setOption(channel, option, wanted.get(option.name()));
            }
        }
    }

    private static <T> void setOption(Channel channel, SocketOption<T> option, Object value) {
        channel.config().setOption(NioChannelOption.of(option), option.type().cast(value));
    }

    /** Pauses a server socket that cannot accept, which would otherwise try again at once, for ever. */
    private static final class AcceptFailures extends ChannelInboundHandlerAdapter {
        private final Runnable cannotAccept;

        AcceptFailures(Runnable cannotAccept) {
            this.cannotAccept = cannotAccept;
        }

        @Override
        @SuppressWarnings("FutureReturnValueIgnored") // the task throws nothing
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            context.channel().config().setAutoRead(false);
            context.executor().schedule(() -> context.channel().config().setAutoRead(true), 1, TimeUnit.SECONDS);
            cannotAccept.run();
        }
    }
}
