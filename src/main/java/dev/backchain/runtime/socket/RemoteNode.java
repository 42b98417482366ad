package dev.backchain.runtime.socket;

import dev.backchain.protocol.Framing;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.Hello;
import dev.backchain.protocol.wire.NodeMessage;
import dev.backchain.protocol.wire.Query;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.host.EnvironmentFailure;
import java.io.IOException;
import java.net.ConnectException;
import java.nio.ByteBuffer;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A client's connection to a node in another process. When it ends, the node lets go of the client's handles. */
final class RemoteNode implements Endpoint, ClientReader.Handler {
    /** A TLS alert may be overtaken by the end of the connection. */
    private static final String HUNG_UP = "it closed the connection; compare the TLS settings, and see its log";

    /** How long what is still in the outbox may take to leave, when the client hangs up. */
    private static final long LINGER_MILLIS = 1_000;

    private final ClientContext context;
    private final ClientSocket socket;
    private final int life;
    private final int port;
    private final Runnable killer;
    private final Outbox outbox = new Outbox();
    private final ClientWriter writer;
    private final ClientReader reader;

    /** Written by one reading thread at a time, and read by the next connection once this has ended. */
    private int lastHandle;

    private volatile boolean closed;

    /** Null unless this client has started the node. */
    private volatile @Nullable ProcessSuspender suspender;

    private RemoteNode(ClientContext context, ClientSocket socket, int life, int port, Runnable killer) {
        this.context = context;
        this.socket = socket;
        this.life = life;
        this.port = port;
        this.killer = killer;
        this.writer = new ClientWriter(socket, outbox, context.jvm().clock()::nowNanos, this::onFailure);
        this.reader = new ClientReader(socket, this);
    }

    /**
     * Connects on a new thread, which then goes on to read. The result fails with an {@link EnvironmentFailure}.
     *
     * @param killer ends the node's process
     * @param earlier a connection that has ended, and whose place this one takes
     * @param connected is completed with the connection. What the caller has attached to it runs before anything is read,
     *     and so before the connection can be reported as down.
     */
    static void connect(
            ClientContext context,
            int node,
            int port,
            Runnable killer,
            @Nullable RemoteNode earlier,
            CompletableFuture<RemoteNode> connected) {
        Runnable connectAndRead = () -> {
            RemoteNode remote;
            try {
                remote = open(context, node, port, killer, earlier);
                remote.writer.start();
            } catch (RuntimeException | Error e) {
                connected.completeExceptionally(e);
                return;
            }
            connected.complete(remote);
            remote.reader.run();
        };
        Thread thread = new Thread(connectAndRead, "backchain-reader");
        thread.setDaemon(true);
        thread.start();
    }

    private static RemoteNode open(
            ClientContext context, int node, int port, Runnable killer, @Nullable RemoteNode earlier) {
        String host = context.resolved().config().node(node).host();
        Hello.Builder hello = Hello.newBuilder()
                .setBoot(context.session())
                .setWantsEvents(!context.observer().equals(ClusterObserver.NONE));
        if (earlier != null) {
            hello.setLastHandle(earlier.lastHandle);
        }
        try {
            ClientSocket socket = context.connector().open(node, host, port, Connector.HANDSHAKE_TIMEOUT_MILLIS);
            RemoteNode remote =
                    new RemoteNode(context, socket, exchangeHellos(socket, node, hello.build()), port, killer);
            remote.lastHandle = hello.getLastHandle();
            return remote;
        } catch (IOException | ProtocolException e) {
            throw new EnvironmentFailure(
                    "cannot reach node " + node + " on port " + port + " of " + host + ": " + describe(e));
        }
    }

    private static String describe(Exception failure) {
        if (failure instanceof ConnectException) {
            String reason = String.valueOf(failure.getMessage());
            return reason.isEmpty() ? "nothing answers there" : reason;
        }
        String reason = Connector.whyClosed(failure);
        return reason.isEmpty() ? HUNG_UP : reason;
    }

    /** Returns the life that answers. */
    private static int exchangeHellos(ClientSocket socket, int node, Hello own) throws IOException {
        try {
            socket.send(Framing.encode(own));
            Hello hello = Framing.decode(Hello.parser(), socket.read(Connector.HANDSHAKE_TIMEOUT_MILLIS));
            if (Ids.node(hello.getLife()) != node || Ids.incarnation(hello.getLife()) == 0) {
                throw new ProtocolException("it is not node " + node);
            }
            if (!hello.getRefusal().isEmpty()) {
                throw new ProtocolException(hello.getRefusal());
            }
            return hello.getLife();
        } catch (IOException | ProtocolException e) {
            socket.close();
            throw e;
        }
    }

    @Override
    public int life() {
        return life;
    }

    @Override
    public int port() {
        return port;
    }

    /**
     * While the reader pauses, one thread is making blocking calls, and will most likely write this itself. If it does
     * not, the next tick wakes the writer.
     */
    @Override
    public void submit(Records operations) {
        if (closed) {
            return;
        }
        if (outbox.add(operations) && !reader.isPaused()) {
            writer.wake();
        }
        if (writer.isStalled()) {
            socket.close();
        }
    }

    @Override
    public void ask(Query query) {
        if (!closed) {
            outbox.add(query);
            writer.wake();
        }
    }

    @Override
    public void writeNow() {
        writer.writeNow();
    }

    @Override
    public void readUntil(BooleanSupplier done) throws InterruptedException {
        reader.readUntil(done);
    }

    @Override
    public void resumeBackgroundIo() {
        reader.resume();
        writer.wake();
    }

    @Override
    public void kill() {
        killer.run();
    }

    RemoteNode withSuspender(ProcessSuspender own) {
        suspender = own;
        return this;
    }

    @Override
    public boolean suspend() {
        ProcessSuspender own = suspender;
        return own != null && own.suspend();
    }

    @Override
    public void resume() {
        ProcessSuspender own = suspender;
        if (own != null) {
            own.resume();
        }
    }

    /** Ends the connection, and leaves the node alone. */
    void hangUp() {
        writer.stop();
        try {
            writer.awaitStop(LINGER_MILLIS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        socket.close();
    }

    @Override
    public void onMessage(ByteBuffer bytes) {
        NodeMessage message = Framing.decode(NodeMessage.parser(), bytes);
        writer.acknowledge(message.getBytesRead());
        if (message.hasEvents()) {
            EventFeed.replay(life, Records.unpack(message.getEvents()), context.observer());
        }
        if (message.hasView()) {
            context.listener().learn(message.getView());
        }
        if (message.hasResults()) {
            lastHandle = Math.max(lastHandle, message.getLastHandle());
            context.listener().results(life, Records.unpack(message.getResults()));
        }
        if (message.hasReport()) {
            context.listener().report(message.getReport());
        }
    }

    @Override
    public void onTick() {
        writer.wake();
    }

    /** A failure of this JVM ends the cluster. Anything else ends only the connection. */
    @Override
    public void onFailure(Throwable cause) {
        try (socket) {
            if (cause instanceof Error) {
                context.listener().failed(0, cause);
            }
        }
    }

    @Override
    public void onClosed() {
        closed = true;
        writer.stop();
        context.listener().down(life);
    }
}
