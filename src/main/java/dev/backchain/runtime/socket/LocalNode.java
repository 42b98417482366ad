package dev.backchain.runtime.socket;

import dev.backchain.dsm.session.Session;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.Query;
import dev.backchain.runtime.host.ClientListener;
import dev.backchain.runtime.host.EnvironmentFailure;
import io.netty.channel.EventLoop;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A node in the client's own JVM. Nodes talk over sockets; the client hands its operations to the event loop. */
final class LocalNode implements Endpoint, NodeListener, Session.Client {
    private static final System.Logger.Level LEVEL = System.Logger.Level.DEBUG;

    private final int life;
    private final ClientListener listener;
    private final EventLoop loop;
    private final SocketNode node;
    private final Session session;
    private final Outbox outbox = new Outbox();
    private final Runnable delivery;
    private volatile int port;

    private LocalNode(ClientContext context, int life) {
        this.life = life;
        this.listener = context.listener();
        this.loop = context.loops().next();
        this.node = new SocketNode(
                context.resolved(),
                life,
                context.connector(),
                loop,
                context.jvm(),
                context.observer().of(life),
                this);
        node.attach(context.observer().probe(life));
        this.session = node.open(context.session(), this);
        this.delivery = node.guard(this::deliver);
    }

    static CompletableFuture<Endpoint> launch(ClientContext context, int life) {
        LocalNode local = new LocalNode(context, life);
        return local.node.listen().thenApply(port -> {
            local.port = port;
            return local;
        });
    }

    @Override
    public int life() {
        return life;
    }

    @Override
    public int port() {
        return port;
    }

    @Override
    public void submit(Records operations) {
        if (outbox.add(operations)) {
            loop.execute(delivery);
        }
    }

    @Override
    public void ask(Query query) {
        if (outbox.add(query)) {
            loop.execute(delivery);
        }
    }

    @Override
    public void kill() {
        loop.submit(node::stop).syncUninterruptibly();
        // The port is free only after the loop has looked at its selector once more.
        loop.schedule(() -> {}, 1, TimeUnit.MILLISECONDS).syncUninterruptibly();
    }

    @Override
    public void close() {
        if (!loop.isShuttingDown()) {
            loop.execute(node::stop);
        }
    }

    @Override
    public void accept(Records results) {
        listener.results(life, results);
    }

    @Override
    public void expelled(ProtocolException cause) {
        failed(cause);
    }

    @Override
    public void log(String line) {
        System.getLogger("dev.backchain").log(LEVEL, line);
    }

    /** It lives as long as the cluster that it belongs to. */
    @Override
    public void stopRequested() {}

    @Override
    public void rejected(String why) {
        listener.down(life);
    }

    /** All nodes share this JVM's descriptors, and none of them would ever give one back. */
    @Override
    public void outOfFiles(String message) {
        failed(new EnvironmentFailure(message + ", or use --transport sim"));
        node.stop();
    }

    /** All nodes share one certificate, so no later try would go better. */
    @Override
    public void tlsFailed(String message) {
        failed(new EnvironmentFailure("node " + Ids.node(life) + " " + message));
    }

    @Override
    public void failed(Throwable cause) {
        listener.failed(life, cause);
    }

    private void deliver() {
        for (Outbox.Item item; (item = outbox.poll(Long.MAX_VALUE)) != null; ) {
            if (item instanceof Outbox.Operations operations) {
                node.submit(session, operations.records());
            } else {
                node.ask(((Outbox.QueryItem) item).query(), listener::report);
            }
        }
    }
}
