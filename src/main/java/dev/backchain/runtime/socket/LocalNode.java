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
final class LocalNode implements Endpoint, NodeListener, Session.Client, Outbox.Receiver {
    private static final System.Logger.Level LEVEL = System.Logger.Level.DEBUG;

    private final int life;
    private final ClientListener inbox;
    private final EventLoop loop;
    private final SocketNode node;
    private final Session session;
    private final Outbox outbox;
    private volatile int port;

    private LocalNode(ClientContext site, int life) {
        this.life = life;
        this.inbox = site.inbox();
        this.loop = site.loops().next();
        this.node = new SocketNode(
                site.blueprint(),
                life,
                site.connector(),
                loop,
                site.jvm(),
                site.watcher().of(life),
                this);
        node.attach(site.watcher().probe(life));
        this.session = node.open(site.session(), this);
        this.outbox = new Outbox(loop, this);
    }

    static CompletableFuture<Endpoint> launch(ClientContext site, int life) {
        LocalNode local = new LocalNode(site, life);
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
        outbox.post(operations);
    }

    @Override
    public void ask(Query query) {
        outbox.post(query);
    }

    @Override
    public void take(Records operations) {
        node.submit(session, operations);
    }

    @Override
    public void take(Query query) {
        node.ask(query, inbox::report);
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
        inbox.results(life, results);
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
    public void turnedAway(String why) {
        inbox.down(life);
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
        inbox.failed(life, cause);
    }

    @Override
    public void deliveryFailed(Error error) {
        node.fail(error);
    }
}
