package dev.backchain.runtime.socket;

import dev.backchain.protocol.wire.Query;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps an attached client connected to whichever life a node is in. It never uses one life twice: the node has given
 * up the handles of the first connection, and would hand out their numbers again.
 */
final class Follower {
    private static final long RETRY_MILLIS = 200;

    private final Site site;
    private final int node;
    private final Consumer<RemoteNode> onConnected;
    private final CompletableFuture<String> firstTry = new CompletableFuture<>();
    private volatile @Nullable RemoteNode connection;
    private volatile int lastLife;
    private @Nullable Future<?> retry;

    /** {@code site} has one event loop, on which all but {@link #connection} and {@link #ask} are called. */
    Follower(Site site, int node, Consumer<RemoteNode> onConnected) {
        this.site = site;
        this.node = node;
        this.onConnected = onConnected;
    }

    @Nullable
    RemoteNode connection() {
        return connection;
    }

    /** The latest life that it has reached; 0 if none. */
    int lastLife() {
        return lastLife;
    }

    /** Why the first try failed; empty if it did not. */
    CompletableFuture<String> firstTry() {
        return firstTry;
    }

    void ask(Query query) {
        RemoteNode remote = connection;
        if (remote != null) {
            remote.ask(query);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // the callback deals with both outcomes
    void dial() {
        retry = null;
        RemoteNode.connect(site, node, site.blueprint().config().node(node).port(), () -> {})
                .whenComplete((remote, failure) -> {
                    if (failure == null) {
                        answered(remote);
                    } else {
                        firstTry.complete(String.valueOf(failure.getMessage()));
                        dialLater();
                    }
                });
    }

    /** There is reason to think that the node is back. */
    void hurry() {
        if (retry != null && retry.cancel(false)) {
            dial();
        }
    }

    void ended() {
        connection = null;
        dialLater();
    }

    private void answered(RemoteNode remote) {
        if (remote.life() <= lastLife) {
            remote.hangUp();
            return;
        }
        connection = remote;
        lastLife = remote.life();
        onConnected.accept(remote);
        firstTry.complete("");
    }

    private void dialLater() {
        if (!site.loops().isShuttingDown()) {
            retry = site.loops().schedule(this::dial, RETRY_MILLIS, TimeUnit.MILLISECONDS);
        }
    }
}
