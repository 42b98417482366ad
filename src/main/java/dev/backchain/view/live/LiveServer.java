package dev.backchain.view.live;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.EnvironmentException;
import dev.backchain.runtime.socket.EventLoops;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.HttpObjectAggregator;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.timeout.ReadTimeoutHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Serves the live view of one cluster. It queries the nodes only when a request comes in. */
public final class LiveServer implements AutoCloseable {
    private static final String HOST = "127.0.0.1";
    private static final int WORKERS = 4;
    private static final int MAX_QUEUED_REQUESTS = 256;
    private static final int MAX_BODY_BYTES = 1024;
    private static final int IDLE_SECONDS = 90;

    private final AccessCheck accessCheck = new AccessCheck();
    private final EventLoopGroup loops = EventLoops.start(1);
    private final ExecutorService workers = new ThreadPoolExecutor(
            WORKERS,
            WORKERS,
            0,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(MAX_QUEUED_REQUESTS),
            new DefaultThreadFactory("backchain-live", true));
    private int port;

    private LiveServer() {}

    /**
     * Throws {@link EnvironmentException} if the port is taken.
     *
     * @param port 0 for any that is free
     * @param attach the flag by which a command finds this cluster, for the page to show
     * @param labelsFile where attached clients leave their labels; null if nowhere
     */
    public static LiveServer start(Cluster cluster, int port, String attach, @Nullable Path labelsFile) {
        LiveServer server = new LiveServer();
        server.listen(new Routes(cluster, attach, labelsFile), port);
        return server;
    }

    /** The address to open in a browser, including the token. */
    public String address() {
        return "http://" + HOST + ":" + port + "/?token=" + token();
    }

    public String token() {
        return accessCheck.token();
    }

    @Override
    public void close() {
        loops.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
        workers.shutdown();
    }

    private void listen(Routes routes, int wanted) {
        ChannelFuture bound = new ServerBootstrap()
                .group(loops)
                .channel(NioServerSocketChannel.class)
                .childHandler(new ChannelInitializer<Channel>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        channel.pipeline()
                                .addLast(new ReadTimeoutHandler(IDLE_SECONDS))
                                .addLast(new HttpServerCodec())
                                .addLast(new HttpObjectAggregator(MAX_BODY_BYTES))
                                .addLast(new RequestHandler(accessCheck, routes, workers));
                    }
                })
                .bind(HOST, wanted)
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            close();
            throw new EnvironmentException("the live view cannot listen on port " + wanted + " of " + HOST + ": "
                    + bound.cause().getMessage());
        }
        port = ((InetSocketAddress) bound.channel().localAddress()).getPort();
    }
}
