package dev.backchain.runtime.socket;

import dev.backchain.cluster.EnvironmentException;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Secret;
import dev.backchain.protocol.wire.AddressBook;
import dev.backchain.protocol.wire.Query;
import dev.backchain.runtime.host.Backend;
import dev.backchain.runtime.host.Blueprint;
import dev.backchain.runtime.host.Inbox;
import dev.backchain.runtime.host.Watcher;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import org.jspecify.annotations.Nullable;

/** Launches a cluster on real sockets, in this JVM or in one JVM a node, and owns it until it is closed. */
public final class SocketBackend implements Backend {
    /** Starts one life of a node, and connects to it. */
    public interface Launcher {
        CompletableFuture<Endpoint> launch(Site site, int life);
    }

    private final Blueprint blueprint;
    private final Watcher watcher;
    private final Launcher launcher;
    private final boolean shared;
    private final Connector connector;
    private final EventLoopGroup loops;
    private final Map<Integer, Endpoint> running = new ConcurrentHashMap<>();
    private @Nullable Site site;

    public SocketBackend(Blueprint blueprint, Watcher watcher) {
        this(
                blueprint,
                watcher,
                blueprint.config().transport() == Transport.NETTY ? LocalNode::launch : NodeProcess::launch,
                false);
    }

    /** {@code shared} says that other clients will attach. */
    public SocketBackend(Blueprint blueprint, Watcher watcher, Launcher launcher, boolean shared) {
        this.launcher = launcher;
        this.shared = shared;
        ClusterConfig config = blueprint.config();
        this.blueprint = blueprint;
        this.watcher = watcher;
        boolean inProcess = config.transport() == Transport.NETTY;
        this.connector = new Connector(
                config.secretFile().isPresent()
                        ? SecretFile.read(config.secretFile().get())
                        : Secret.generate(),
                config.tls());
        this.loops = eventLoops(
                inProcess ? Math.min(config.size(), Runtime.getRuntime().availableProcessors()) : 1);
    }

    public static EventLoopGroup eventLoops(int threads) {
        return new MultiThreadIoEventLoopGroup(
                threads, new DefaultThreadFactory("backchain", true), NioIoHandler.newFactory());
    }

    /** Waits for a future, and throws what it failed with. */
    public static <T> T join(CompletableFuture<T> future) {
        try {
            return future.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    @Override
    public int[] start(Inbox inbox) {
        site = new Site(blueprint, connector, loops, Secret.unique(), watcher, inbox);
        int[] lives = new int[blueprint.config().size() + 1];
        List<CompletableFuture<?>> launches = new ArrayList<>();
        for (int node = 1; node < lives.length; node++) {
            lives[node] = Ids.life(node, 1);
            launches.add(launch(lives[node]));
        }
        // All of them, so that after one has failed the others are known and can be stopped.
        join(CompletableFuture.allOf(launches.toArray(new CompletableFuture<?>[0])));
        publishPorts();
        return lives;
    }

    @Override
    public void submit(int node, Records operations) {
        Endpoint endpoint = running.get(node);
        if (endpoint != null) {
            endpoint.submit(operations);
        }
    }

    @Override
    public void ask(int node, Query query) {
        Endpoint endpoint = running.get(node);
        if (endpoint != null) {
            endpoint.ask(query);
        }
    }

    @Override
    public void kill(int node) {
        Endpoint endpoint = running.remove(node);
        if (endpoint != null) {
            endpoint.kill();
        }
    }

    @Override
    public void restart(int life) {
        kill(Ids.node(life));
        join(launch(life));
        publishPorts();
    }

    @Override
    public boolean isShared() {
        return shared;
    }

    @Override
    public long nowNanos() {
        return System.nanoTime();
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // the client's tasks throw nothing
    public void schedule(long delayNanos, Runnable task) {
        loops.schedule(task, delayNanos, TimeUnit.NANOSECONDS);
    }

    @Override
    @SuppressWarnings("WaitNotInLoop") // the loop is the caller's
    public void await(Condition changed) throws InterruptedException {
        changed.await();
    }

    @Override
    public void close() {
        running.values().forEach(Endpoint::close);
        running.clear();
        loops.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
    }

    private CompletableFuture<?> launch(int life) {
        Site where = Objects.requireNonNull(site);
        try {
            return launcher.launch(where, life).thenAccept(endpoint -> running.put(Ids.node(life), endpoint));
        } catch (EnvironmentException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    /** Nodes may have taken any free port, and only their launcher knows which. */
    private void publishPorts() {
        AddressBook.Builder book = AddressBook.newBuilder();
        for (int node = 1; node <= blueprint.config().size(); node++) {
            Endpoint endpoint = running.get(node);
            book.addPorts(endpoint == null ? 0 : endpoint.port());
        }
        Query query = Query.newBuilder().setAddresses(book).build();
        running.values().forEach(endpoint -> endpoint.ask(query));
    }
}
