package dev.backchain.socket;

import dev.backchain.config.InputException;
import dev.backchain.config.Tls;
import dev.backchain.protocol.Framing;
import dev.backchain.protocol.Handshake;
import dev.backchain.protocol.Secret;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.util.Optional;
import java.util.function.Supplier;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Makes every connection the same way: TLS if configured, then the proof of the secret, and only then frames. */
public final class Connector {
    private static final int CONNECT_TIMEOUT_MILLIS = 3_000;

    private final Secret secret;
    private final @Nullable SslContext callingTls;
    private final @Nullable SslContext listeningTls;

    public Connector(Secret secret, Optional<Tls> tls) {
        this.secret = secret;
        this.callingTls = tls.isEmpty() ? null : context(tls.get(), true);
        this.listeningTls = tls.isEmpty() ? null : context(tls.get(), false);
    }

    Secret secret() {
        return secret;
    }

    ChannelFuture listen(EventLoop loop, int node, String host, int port, Supplier<Conversation> conversations) {
        return new ServerBootstrap()
                .group(loop, loop)
                .channelFactory(NioServerSocketChannel::new)
                .option(ChannelOption.SO_REUSEADDR, true)
                .childOption(ChannelOption.SO_KEEPALIVE, true)
                .childHandler(pipeline(
                        listeningTls, () -> Handshake.listening(secret, node), Framing.MAX_FRAME_BYTES, conversations))
                .bind(host, port);
    }

    ChannelFuture call(EventLoop loop, int node, String host, int port, int maxFrameBytes, Conversation conversation) {
        return new Bootstrap()
                .group(loop)
                .channelFactory(NioSocketChannel::new)
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
                .option(ChannelOption.SO_KEEPALIVE, true)
                .handler(pipeline(callingTls, () -> Handshake.calling(secret, node), maxFrameBytes, () -> conversation))
                .connect(host, port);
    }

    private static ChannelHandler pipeline(
            @Nullable SslContext tls, Supplier<Handshake> handshakes, int maxFrameBytes, Supplier<Conversation> ends) {
        return new ChannelInitializer<>() {
            @Override
            protected void initChannel(Channel channel) {
                if (tls != null) {
                    channel.pipeline().addLast(tls.newHandler(channel.alloc()));
                }
                channel.pipeline().addLast(handshakes.get(), Framing.splitter(maxFrameBytes), ends.get());
            }
        };
    }

    /** Host names are not compared: the cluster's own authority vouches for a member, and the proof names the node. */
    private static SslContext context(Tls tls, boolean calling) {
        try {
            SslContextBuilder builder = calling
                    ? SslContextBuilder.forClient()
                            .keyManager(tls.certificate().toFile(), tls.key().toFile())
                            .endpointIdentificationAlgorithm(null)
                    : SslContextBuilder.forServer(
                                    tls.certificate().toFile(), tls.key().toFile())
                            .clientAuth(ClientAuth.REQUIRE);
            return builder.trustManager(tls.trusted().toFile())
                    .protocols("TLSv1.3")
                    .build();
        } catch (SSLException | IllegalArgumentException e) {
            throw new InputException("cannot set up TLS: " + e.getMessage());
        }
    }
}
