package dev.backchain.runtime.socket;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.protocol.Framing;
import dev.backchain.protocol.Handshake;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Secret;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelException;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.ConnectTimeoutException;
import io.netty.channel.EventLoop;
import io.netty.channel.PreferHeapByteBufAllocator;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.codec.LengthFieldBasedFrameDecoder;
import io.netty.handler.codec.TooLongFrameException;
import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.NotSslRecordException;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslProtocols;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NoRouteToHostException;
import java.net.Proxy;
import java.net.Socket;
import java.net.SocketOption;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;

/**
 * Makes every connection in the same steps: TLS if configured, then the handshake, and only then messages. Nodes and the
 * supervisor use a Netty pipeline. A client uses a blocking socket, which its own threads can read.
 */
public final class Connector {
    static final String TLS_FAILED = "TLS failed: ";

    private static final int CONNECT_TIMEOUT_MILLIS = 3_000;

    static final int HANDSHAKE_TIMEOUT_MILLIS = 10_000;

    /** A host that has vanished is noticed after this long, and as long again in probes. */
    private static final int IDLE_SECONDS = 60;

    private static final int PROBES = 6;

    /**
     * The times of TCP's keep-alive probes. Only a TLS connection needs them, since only it may lead to another host.
     * The options are given by name, because their class is in a module that a program may not have. A system that
     * lacks them keeps its own times.
     */
    private static final Map<String, Integer> KEEP_ALIVE_OPTIONS =
            Map.of("TCP_KEEPIDLE", IDLE_SECONDS, "TCP_KEEPINTERVAL", IDLE_SECONDS / PROBES, "TCP_KEEPCOUNT", PROBES);

    /** Unpooled heap buffers: Netty's pool is slow until the JIT has compiled it, and saves little on small messages. */
    private static final ByteBufAllocator ALLOCATOR =
            new PreferHeapByteBufAllocator(new UnpooledByteBufAllocator(false));

    private final Secret secret;
    private final long handshakeMillis;
    private final @Nullable Credentials tls;
    private final Resolver.Directory hosts;
    private final Resolver resolver;

    Connector(Secret secret, ClusterConfig config) {
        this(secret, config, HANDSHAKE_TIMEOUT_MILLIS, InetAddress::getByName);
    }

    Connector(Secret secret, ClusterConfig config, long handshakeMillis, Resolver.Directory hosts) {
        this.handshakeMillis = handshakeMillis;
        this.secret = secret;
        this.tls = config.tls().isEmpty() ? null : new Credentials(config.tls().get(), config.keyPasswordFile());
        this.hosts = hosts;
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
        return failure instanceof NoRouteToHostException
                        || failure instanceof ConnectTimeoutException
                        || failure instanceof SocketTimeoutException
                ? "its host " + Suggest.quote(host) + " cannot be reached"
                : "";
    }

    /** Why a connection that has thrown this is closed; empty if it merely broke. */
    static String whyClosed(Throwable failure) {
        // Netty's message may be a dump of whatever a stranger has sent. The JDK has no class of its own for this case.
        if (failure instanceof NotSslRecordException
                || (failure instanceof SSLException
                        && String.valueOf(failure.getMessage()).contains("unrecognized SSL message"))) {
            return "only one side uses TLS";
        } else if (failure instanceof SSLException) {
            return TLS_FAILED + Credentials.rootCause(failure).replaceAll("\\p{Cntrl}", " ");
        } else if (failure instanceof TooLongFrameException) {
            return Framing.OVERSIZED;
        } else if (failure instanceof SocketTimeoutException) {
            return Handshake.TOO_SLOW;
        } else if (failure instanceof IOException) {
            return "";
        }
        return failure instanceof ProtocolException ? String.valueOf(failure.getMessage()) : failure.toString();
    }

    /** Throws {@link InputException} if two nodes that both use this connector would refuse each other. */
    void checkTrustsItself() {
        if (tls != null) {
            tls.checkTrustsItself();
        }
    }

    ChannelFuture listen(
            EventLoop loop, int node, String host, int port, Runnable cannotAccept, Supplier<Connection> connections) {
        if (tls != null) {
            tls.checkServes();
        }
        return new ServerBootstrap()
                .group(loop, loop)
                .channel(NioServerSocketChannel.class)
                .option(ChannelOption.SO_REUSEADDR, true)
                .handler(new AcceptFailures(cannotAccept))
                .childOption(ChannelOption.SO_KEEPALIVE, true)
                .childHandler(pipeline(
                        tls == null ? null : tls.listening, () -> Handshake.listening(secret, node), connections))
                .bind(host, port);
    }

    /** Connects a node to another. */
    ChannelFuture call(EventLoop loop, int node, String host, int port, Connection connection) {
        return new Bootstrap()
                .group(loop)
                .resolver(resolver)
                .channel(NioSocketChannel.class)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
                .option(ChannelOption.SO_KEEPALIVE, true)
                .handler(pipeline(
                        tls == null ? null : tls.calling, () -> Handshake.calling(secret, node), () -> connection))
                .connect(host, port);
    }

    /**
     * Connects a client to a node or to the supervisor, and returns after the handshake.
     *
     * @throws ConnectException if there was no connection; its message is that of {@link #whyNotConnected}
     * @throws SocketTimeoutException if the other side is silent for so long during the handshake
     * @throws ProtocolException if either side refuses the other
     */
    ClientSocket open(int node, String host, int port, int timeoutMillis) throws IOException {
        Socket tcp = new Socket(Proxy.NO_PROXY);
        try {
            connect(tcp, host, port);
            tcp.setTcpNoDelay(true);
            tcp.setKeepAlive(true);
            ClientSocket socket = new ClientSocket(tcp, tls == null ? tcp : secure(tcp, tls.calling, host));
            socket.authenticate(Handshake.calling(secret, node), timeoutMillis);
            return socket;
        } catch (IOException | RuntimeException e) {
            ClientSocket.closeQuietly(tcp);
            throw e;
        }
    }

    private void connect(Socket tcp, String host, int port) throws ConnectException {
        try {
            tcp.connect(new InetSocketAddress(hosts.find(host), port), CONNECT_TIMEOUT_MILLIS);
        } catch (IOException e) {
            throw new ConnectException(whyNotConnected(host, e));
        }
    }

    private static Socket secure(Socket tcp, SslContext tls, String host) throws IOException {
        for (SocketOption<?> option : tcp.supportedOptions()) {
            if (KEEP_ALIVE_OPTIONS.containsKey(option.name())) {
                setOption(tcp, option, KEEP_ALIVE_OPTIONS.get(option.name()));
            }
        }
        SSLSocketFactory factory = ((JdkSslContext) tls).context().getSocketFactory();
        SSLSocket socket = (SSLSocket) factory.createSocket(tcp, host, tcp.getPort(), true);
        socket.setEnabledProtocols(new String[] {SslProtocols.TLS_v1_3});
        return socket;
    }

    private static <T> void setOption(Socket socket, SocketOption<T> option, Object value) throws IOException {
        socket.setOption(option, option.type().cast(value));
    }

    private ChannelHandler pipeline(
            @Nullable SslContext context, Supplier<Handshake> handshakes, Supplier<Connection> connections) {
        return new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                if (context == null) {
                    channel.config().setAllocator(ALLOCATOR);
                } else {
                    setKeepAliveTimes(channel.config());
                    channel.pipeline().addLast(context.newHandler(channel.alloc()));
                }
                int prefix = Framing.PREFIX_BYTES;
                channel.pipeline()
                        .addLast(new HandshakeHandler(handshakes.get(), handshakeMillis))
                        .addLast(new LengthFieldBasedFrameDecoder(
                                prefix + Framing.MAX_FRAME_BYTES, 0, prefix, 0, prefix))
                        .addLast(connections.get());
            }
        };
    }

    private static void setKeepAliveTimes(ChannelConfig config) {
        for (ChannelOption<?> option : config.getOptions().keySet()) {
            if (KEEP_ALIVE_OPTIONS.containsKey(option.name())) {
                config.setOptions(Map.of(option, KEEP_ALIVE_OPTIONS.get(option.name())));
            }
        }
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
