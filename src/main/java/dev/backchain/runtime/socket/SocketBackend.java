package dev.backchain.runtime.socket;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Secret;
import dev.backchain.protocol.wire.AddressBook;
import dev.backchain.protocol.wire.Query;
import dev.backchain.runtime.host.Backend;
import dev.backchain.runtime.host.ClientListener;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.host.EnvironmentFailure;
import dev.backchain.runtime.host.ResolvedConfig;
import io.netty.channel.EventLoopGroup;
import io.netty.util.concurrent.EventExecutor;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Nodes on real sockets: in this JVM, in one JVM each, or running already. It stops those that it has started. */
public final class SocketBackend implements Backend {
    /** Where the nodes come from. */
    public interface Launcher {
        /** Starts one life of a node, and connects to it. */
        CompletableFuture<Endpoint> launch(ClientContext site, int life);

        /** If the nodes run already: a way to each, in order, that follows it from life to life. */
        default List<? extends Endpoint> find(ClientContext site) {
            return List.of();
        }

        /** See {@link Backend#checkControlsProcesses}. */
        default void checkControlsProcesses() {}
    }

    private final ResolvedConfig blueprint;
    private final ClusterObserver watcher;
    private final Launcher launcher;
    private final boolean shared;
    private final Connector connector;
    private final EventLoopGroup loops;
    private final Map<Integer, Endpoint> running = new ConcurrentHashMap<>();
    private final SharedResources jvm;
    private volatile @Nullable ClientContext site;
    private boolean attached;

    public SocketBackend(ResolvedConfig blueprint, ClusterObserver watcher) {
        this(
                blueprint,
                watcher,
                blueprint.config().transport() == Transport.NETTY ? LocalNode::launch : NodeProcess::launch,
                false);
    }

    /** {@code shared} says that there are other clients. */
    public SocketBackend(ResolvedConfig blueprint, ClusterObserver watcher, Launcher launcher, boolean shared) {
        this.launcher = launcher;
        this.shared = shared;
        this.blueprint = blueprint;
        this.watcher = watcher;
        ClusterConfig config = blueprint.config();
        this.connector = Connector.of(config);
        boolean inProcess = !shared && config.transport() == Transport.NETTY;
        this.loops = inProcess
                ? EventLoops.start(
                        Math.min(config.size(), Runtime.getRuntime().availableProcessors()), this::loopFailed)
                : LentLoop.start(this::loopFailed);
        this.jvm = SharedResources.start(blueprint);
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
    public int[] start(ClientListener inbox) {
        site = new ClientContext(blueprint, connector, loops, jvm, Secret.unique(), watcher, inbox);
        for (Endpoint found : launcher.find(site)) {
            running.put(running.size() + 1, found);
            attached = true;
        }
        if (attached) {
            return new int[0];
        }
        connector.checkTrustsItself();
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
        retire(node).ifPresent(Endpoint::kill);
    }

    @Override
    public void fence(int node) {
        retire(node).ifPresent(Endpoint::fence);
    }

    @Override
    public void restart(int life) {
        join(launch(life));
        if (!attached) {
            publishPorts();
        }
    }

    @Override
    public void checkControlsProcesses() {
        launcher.checkControlsProcesses();
    }

    @Override
    public boolean isShared() {
        return shared;
    }

    @Override
    public long nowNanos() {
        return jvm.clock().nowNanos();
    }

    @Override
    public Alarm schedule(long delayNanos, Runnable task) {
        return jvm.clock().schedule(loops, delayNanos, task);
    }

    @Override
    public void await(Waiters waiters, long graceNanos) throws InterruptedException {
        if (loops instanceof LentLoop lent) {
            lent.await(waiters);
        } else {
            waiters.sleep();
        }
    }

    @Override
    public void news() {
        if (loops instanceof LentLoop lent) {
            lent.news();
        }
    }

    @Override
    public void close() {
        try (jvm) {
            running.values().forEach(Endpoint::close);
            running.clear();
            // A server socket must be closed before its loop stops taking connections. Twice, since a message that is
            // posted is flushed by a task of its own.
            for (int i = 0; i < 2; i++) {
                for (EventExecutor loop : loops) {
                    if (!loop.isShuttingDown()) {
                        loop.submit(() -> {}).awaitUninterruptibly();
                    }
                }
            }
            loops.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
        }
    }

    /** After the cluster has been closed, its client takes no notice. */
    private void loopFailed(Throwable cause) {
        ClientContext started = site;
        if (started != null) {
            started.inbox().failed(0, cause);
        }
    }

    /** The way to an attached node is kept, since another client may start it again. */
    private Optional<Endpoint> retire(int node) {
        return Optional.ofNullable(attached ? running.get(node) : running.remove(node));
    }

    private CompletableFuture<?> launch(int life) {
        ClientContext where = Objects.requireNonNull(site);
        try {
            return launcher.launch(where, life).thenAccept(endpoint -> running.put(Ids.node(life), endpoint));
        } catch (EnvironmentFailure e) {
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
