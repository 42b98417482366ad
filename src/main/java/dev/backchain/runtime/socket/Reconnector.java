package dev.backchain.runtime.socket;

import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.Query;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Keeps an attached client connected to whichever life a node is in, and connects again when a connection breaks. */
final class Reconnector implements Endpoint {
    private static final long RETRY_MILLIS = 200;

    private final ClientContext context;
    private final int node;
    private final AttachedNodes attachedNodes;
    private final CompletableFuture<String> firstTry = new CompletableFuture<>();
    private volatile @Nullable RemoteNode connection;
    private volatile int lastLife;
    private volatile @Nullable RemoteNode previous;
    private volatile boolean closed;

    /** Used only on the event loop. */
    private @Nullable Future<?> retry;

    Reconnector(ClientContext context, int node, AttachedNodes attachedNodes) {
        this.context = context;
        this.node = node;
        this.attachedNodes = attachedNodes;
    }

    /** The latest life that it has reached; 0 if none. */
    @Override
    public int life() {
        return lastLife;
    }

    /** Why the first try failed; empty if it did not. */
    CompletableFuture<String> firstTry() {
        return firstTry;
    }

    @Override
    public void ask(Query query) {
        RemoteNode remote = connection;
        if (remote != null) {
            remote.ask(query);
        }
    }

    @Override
    public int port() {
        return context.resolved().config().node(node).port();
    }

    @Override
    public void submit(Records operations) {
        RemoteNode remote = connection;
        if (remote != null) {
            remote.submit(operations);
        }
    }

    @Override
    public void writeNow() {
        RemoteNode remote = connection;
        if (remote != null) {
            remote.writeNow();
        }
    }

    @Override
    public void readUntil(BooleanSupplier done) throws InterruptedException {
        RemoteNode remote = connection;
        if (remote != null) {
            remote.readUntil(done);
        }
    }

    @Override
    public void resumeBackgroundIo() {
        RemoteNode remote = connection;
        if (remote != null) {
            remote.resumeBackgroundIo();
        }
    }

    @Override
    public void kill() {
        attachedNodes.kill(node);
    }

    @Override
    public void fence() {
        attachedNodes.fence(node);
    }

    /** The node stays up. */
    @Override
    public void close() {
        closed = true;
        RemoteNode remote = connection;
        if (remote != null) {
            remote.hangUp();
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // the callback deals with both outcomes
    void connect() {
        CompletableFuture<RemoteNode> connected = new CompletableFuture<>();
        connected.whenComplete((remote, failure) -> {
            if (failure == null) {
                answered(remote);
            } else {
                firstTry.complete(String.valueOf(failure.getMessage()));
                connectLater();
            }
        });
        RemoteNode.connect(context, node, port(), () -> {}, previous, connected);
    }

    /** There is reason to think that the node is back, so the next try need not wait. */
    void hurry() {
        onLoop(() -> {
            if (retry != null && retry.cancel(false)) {
                connect();
            }
        });
    }

    void disconnected() {
        connection = null;
    }

    private void answered(RemoteNode remote) {
        if (remote.life() < lastLife) {
            remote.hangUp();
            return;
        }
        connection = remote;
        previous = remote;
        lastLife = remote.life();
        if (closed) {
            remote.hangUp();
            return;
        }
        attachedNodes.up(remote.life());
        firstTry.complete("");
    }

    void connectLater() {
        onLoop(() -> retry = context.loops().schedule(this::connect, RETRY_MILLIS, TimeUnit.MILLISECONDS));
    }

    private void onLoop(Runnable task) {
        try {
            if (!closed) {
                context.loops().execute(task);
            }
        } catch (RejectedExecutionException clientHasEnded) {
            closed = true;
        }
    }
}
