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
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Nodes on real sockets: in this JVM, in one JVM each, or running already. It stops those that it has started. */
public final class SocketBackend implements Backend {
    /** Where the nodes come from. */
    public interface Launcher {
        /** Starts one life of a node, and connects to it. */
        CompletableFuture<Endpoint> launch(ClientContext context, int life);

        /** If the nodes run already: an endpoint for each, in order, that follows it through restarts. */
        default List<? extends Endpoint> find(ClientContext context) {
            return List.of();
        }

        /** See {@link Backend#checkControlsProcesses}. */
        default void checkControlsProcesses() {}
    }

    private final ResolvedConfig resolved;
    private final ClusterObserver observer;
    private final Launcher launcher;
    private final boolean shared;
    private final Connector connector;
    private final EventLoopGroup loops;
    private final Map<Integer, Endpoint> running = new ConcurrentHashMap<>();
    private final SharedResources jvm;
    private volatile @Nullable ClientContext context;
    private boolean attached;

    public SocketBackend(ResolvedConfig resolved, ClusterObserver observer) {
        this(
                resolved,
                observer,
                resolved.config().transport() == Transport.NETTY ? LocalNode::launch : NodeProcess::launch,
                false);
    }

    /** {@code shared} says that there are other clients. */
    public SocketBackend(ResolvedConfig resolved, ClusterObserver observer, Launcher launcher, boolean shared) {
        this.launcher = launcher;
        this.shared = shared;
        this.resolved = resolved;
        this.observer = observer;
        ClusterConfig config = resolved.config();
        this.connector = Connector.of(config);
        boolean inProcess = !shared && config.transport() == Transport.NETTY;
        int threads = inProcess ? Math.min(config.size(), Runtime.getRuntime().availableProcessors()) : 1;
        this.loops = EventLoops.start(threads, this::loopFailed);
        this.jvm = SharedResources.start(resolved);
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
    public int[] start(ClientListener listener) {
        context = new ClientContext(resolved, connector, loops, jvm, Secret.unique(), observer, listener);
        for (Endpoint found : launcher.find(context)) {
            running.put(running.size() + 1, found);
            attached = true;
        }
        if (attached) {
            return new int[0];
        }
        connector.checkTrustsItself();
        int[] lives = new int[resolved.config().size() + 1];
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
    public boolean suspend(int node) {
        Endpoint endpoint = running.get(node);
        return endpoint != null && endpoint.suspend();
    }

    @Override
    public void resume(int node) {
        Endpoint endpoint = running.get(node);
        if (endpoint != null) {
            endpoint.resume();
        }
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
    public void await(Waiter waiter, long graceNanos) throws InterruptedException {
        resumeBackgroundIo();
        waiter.sleep();
    }

    @Override
    public void resumeBackgroundIo() {
        for (Endpoint endpoint : running.values()) {
            endpoint.resumeBackgroundIo();
        }
    }

    /** A virtual thread is left out, since an interrupt during its read would close the socket. */
    @Override
    public void exchange(int node, BooleanSupplier answered) throws InterruptedException {
        Endpoint answerer = running.get(node);
        if (answerer == null || Thread.currentThread().getClass().getName().equals("java.lang.VirtualThread")) {
            return;
        }
        for (Endpoint endpoint : running.values()) {
            endpoint.writeNow();
        }
        answerer.readUntil(answered);
    }

    @Override
    public void close() {
        try (jvm) {
            running.values().forEach(Endpoint::close);
            running.clear();
            // A server socket must be closed before its loop stops taking connections.
            for (EventExecutor loop : loops) {
                if (!loop.isShuttingDown()) {
                    loop.submit(() -> {}).awaitUninterruptibly();
                }
            }
            loops.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
        }
    }

    /** After the cluster has been closed, its client takes no notice. */
    private void loopFailed(Throwable cause) {
        ClientContext started = context;
        if (started != null) {
            started.listener().failed(0, cause);
        }
    }

    /** The endpoint of an attached node is kept, since another client may start it again. */
    private Optional<Endpoint> retire(int node) {
        return Optional.ofNullable(attached ? running.get(node) : running.remove(node));
    }

    private CompletableFuture<?> launch(int life) {
        ClientContext where = Objects.requireNonNull(context);
        try {
            return launcher.launch(where, life).thenAccept(endpoint -> running.put(Ids.node(life), endpoint));
        } catch (EnvironmentFailure e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    /** Nodes may have taken any free port, and only their launcher knows which. */
    private void publishPorts() {
        AddressBook.Builder book = AddressBook.newBuilder();
        for (int node = 1; node <= resolved.config().size(); node++) {
            Endpoint endpoint = running.get(node);
            book.addPorts(endpoint == null ? 0 : endpoint.port());
        }
        Query query = Query.newBuilder().setAddresses(book).build();
        running.values().forEach(endpoint -> endpoint.ask(query));
    }
}
