package dev.backchain.runtime.socket;

import dev.backchain.protocol.Envelopes;
import dev.backchain.protocol.Framing;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.ClientMessage;
import dev.backchain.protocol.wire.Hello;
import dev.backchain.protocol.wire.NodeMessage;
import dev.backchain.protocol.wire.Query;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.host.EnvironmentFailure;
import io.netty.channel.EventLoop;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A control connection to a node in another process. When it ends, the node lets go of the client's handles. */
final class RemoteNode extends Connection implements Endpoint, Outbox.Receiver {
    /** A node that leaves this much unread, and reads nothing for a while, is given up, or a stopped one would fill the client's memory. */
    private static final long MAX_UNSENT_BYTES = 64 << 20;

    private static final long STALL_NANOS = 2_000_000_000L;

    /** A TLS alert may be overtaken by the end of the connection. */
    private static final String HUNG_UP = "it closed the connection; compare the TLS settings, and see its log";

    private final ClientContext site;
    private final EventLoop loop;
    private final int node;
    private final String where;
    private final int port;
    private final Runnable killer;
    private final CompletableFuture<RemoteNode> ready = new CompletableFuture<>();
    private volatile int life;
    private final Outbox outbox;
    private long lastUnsentBytes;
    private long readAtNanos;
    private int lastHandle;
    private boolean resumes;

    private RemoteNode(ClientContext site, int node, String where, int port, Runnable killer) {

        this.node = node;
        this.site = site;
        this.loop = site.loops().next();
        this.outbox = new Outbox(loop, this);
        this.where = where;
        this.port = port;
        this.killer = killer;
    }

    /** {@code killer} ends the node's process. The result fails with an {@link EnvironmentFailure}. */
    static CompletableFuture<RemoteNode> connect(ClientContext site, int node, int port, Runnable killer) {
        return connect(site, node, port, killer, null);
    }

    /** In place of an {@code earlier} connection, which has ended. */
    @SuppressWarnings("FutureReturnValueIgnored") // addListener returns its own future
    static CompletableFuture<RemoteNode> connect(
            ClientContext site, int node, int port, Runnable killer, @Nullable RemoteNode earlier) {
        String host = site.blueprint().config().node(node).host();
        RemoteNode remote =
                new RemoteNode(site, node, "node " + node + " on port " + port + " of " + host, port, killer);
        if (earlier != null) {
            remote.resumes = true;
            remote.lastHandle = earlier.lastHandle;
        }
        site.connector().call(remote.loop, node, host, port, remote).addListener(done -> {
            if (!done.isSuccess()) {
                String why = Connector.whyNotConnected(host, done.cause());
                remote.ended(why.isEmpty() ? "nothing answers there" : why);
            }
        });
        return remote.ready;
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
    public void kill() {
        killer.run();
    }

    /** Ends the connection, and leaves the node alone. */
    void hangUp() {
        loop.execute(() -> close(""));
    }

    @Override
    void proved() {
        Hello.Builder hello = Hello.newBuilder()
                .setBoot(site.session())
                .setWantsEvents(!site.watcher().equals(ClusterObserver.NONE));
        send((resumes ? hello.setLastHandle(lastHandle) : hello).build());
    }

    @Override
    void greeted(Hello hello) {
        if (Ids.node(hello.getLife()) != node || Ids.incarnation(hello.getLife()) == 0) {
            throw new ProtocolException("it is not node " + node);
        }
        if (!hello.getRefusal().isEmpty()) {
            close(hello.getRefusal());
            return;
        }
        life = hello.getLife();
        ready.complete(this);
    }

    @Override
    void received(byte[] bytes) {
        Envelopes.Opened results = Envelopes.results(bytes);
        if (results != null) {
            takeResults(results);
            return;
        }
        NodeMessage message = Framing.decode(NodeMessage.parser(), bytes);
        if (message.hasEvents()) {
            EventFeed.replay(life, Records.unpack(message.getEvents()), site.watcher());
        }
        if (message.hasView()) {
            site.inbox().learn(message.getView());
        }

        if (message.hasResults()) {
            takeResults(new Envelopes.Opened(Records.unpack(message.getResults()), message.getLastHandle()));
        }
        if (message.hasReport()) {
            site.inbox().report(message.getReport());
        }
    }

    @Override
    void ended(String trouble) {
        if (life == 0) {
            ready.completeExceptionally(
                    new EnvironmentFailure("cannot reach " + where + ": " + (trouble.isEmpty() ? HUNG_UP : trouble)));
        } else {
            site.inbox().down(life);
        }
    }

    @Override
    public void take(Records operations) {
        write(Envelopes.ofOperations(operations));
    }

    @Override
    public void take(Query query) {
        write(Framing.encode(ClientMessage.newBuilder().setQuery(query).build()));
    }

    @Override
    public void tookAll() {
        flush();
        long unsent = unsentBytes();
        if (unsent > MAX_UNSENT_BYTES && (lastUnsentBytes <= MAX_UNSENT_BYTES || unsent < lastUnsentBytes)) {
            readAtNanos = site.jvm().clock().nowNanos();
        } else if (unsent > MAX_UNSENT_BYTES && site.jvm().clock().nowNanos() - readAtNanos > STALL_NANOS) {
            close("it does not read");
        }
        lastUnsentBytes = unsent;
    }

    @Override
    public void deliveryFailed(Error error) {
        failed(error);
    }

    @Override
    void failed(Error error) {
        site.inbox().failed(0, error);
    }

    private void takeResults(Envelopes.Opened results) {
        lastHandle = Math.max(lastHandle, results.lastHandle());
        site.inbox().results(life, results.records());
    }
}
