package dev.backchain.runtime.socket;

import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.Query;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Keeps an attached client connected to whichever life a node is in, and connects again when a connection breaks. */
final class Reconnector implements Endpoint {
    private static final long RETRY_MILLIS = 200;

    private final ClientContext site;
    private final int node;
    private final AttachedNodes attachment;
    private final CompletableFuture<String> firstTry = new CompletableFuture<>();
    private volatile @Nullable RemoteNode connection;
    private volatile int lastLife;
    private @Nullable RemoteNode previous;
    private @Nullable Future<?> retry;

    /** {@code site} has one event loop, on which all but the methods of {@link Endpoint} are called. */
    Reconnector(ClientContext site, int node, AttachedNodes attachment) {
        this.site = site;
        this.node = node;
        this.attachment = attachment;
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
        return site.blueprint().config().node(node).port();
    }

    @Override
    public void submit(Records operations) {
        RemoteNode remote = connection;
        if (remote != null) {
            remote.submit(operations);
        }
    }

    @Override
    public void kill() {
        attachment.kill(node);
    }

    @Override
    public void fence() {
        attachment.fence(node);
    }

    /** The node stays up, and the connection ends with its event loop. */
    @Override
    public void close() {}

    @SuppressWarnings("FutureReturnValueIgnored") // the callback deals with both outcomes
    void dial() {
        retry = null;
        RemoteNode.connect(site, node, port(), () -> {}, previous).whenComplete((remote, failure) -> {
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
        if (remote.life() < lastLife) {
            remote.hangUp();
            return;
        }
        connection = remote;
        previous = remote;
        lastLife = remote.life();
        attachment.up(remote.life());
        firstTry.complete("");
    }

    private void dialLater() {
        if (!site.loops().isShuttingDown()) {
            retry = site.loops().schedule(this::dial, RETRY_MILLIS, TimeUnit.MILLISECONDS);
        }
    }
}
