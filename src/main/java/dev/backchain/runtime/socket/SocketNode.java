package dev.backchain.runtime.socket;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.NodeConfig;
import dev.backchain.config.Transport;
import dev.backchain.dsm.Observer;
import dev.backchain.dsm.session.Session;
import dev.backchain.net.Membership;
import dev.backchain.net.Network;
import dev.backchain.node.Node;
import dev.backchain.node.Probe;
import dev.backchain.protocol.Frame;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Secret;
import dev.backchain.protocol.wire.AddressBook;
import dev.backchain.protocol.wire.Hello;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.Report;
import dev.backchain.protocol.wire.View;
import dev.backchain.runtime.host.EnvironmentFailure;
import dev.backchain.runtime.host.LinkFaults;
import dev.backchain.runtime.host.NodeRunner;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.text.Suggest;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.EventLoop;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import java.net.InetSocketAddress;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A node on an event loop, with its server socket and its connections. But for {@link #listen}, call on that loop. */
@SuppressWarnings("FutureReturnValueIgnored") // addListener returns its own future, and closing cannot usefully fail
public final class SocketNode implements Network, LinkFaults.Connections {
    private static final String OUT_OF_FILES =
            "the process has run out of file descriptors; raise the limit (ulimit -n) or use fewer nodes";
    private static final long COMPLAINT_PAUSE_NANOS = 10_000_000_000L;
    private static final long NO_SOCKETS_NANOS = 1_000_000_000;

    /** In a cluster of at most this many processes, all links are opened at the start. In a larger one, on first use. */
    private static final int MAX_EAGERLY_CONNECTED = 8;

    private final ClusterConfig config;
    private final String references;
    private final int life;
    private final long boot = Secret.unique();
    private final Connector connector;
    private final EventLoop loop;
    private final NodeListener listener;
    private final EventFeed events;
    private final NodeRunner runner;
    private final NodeScheduler scheduler;
    private final Int2ObjectLinkedOpenHashMap<OutboundLink> links = new Int2ObjectLinkedOpenHashMap<>(0);
    private final Set<OutboundLink> unflushed = new LinkedHashSet<>();
    private final Set<InboundConnection> inbound = new LinkedHashSet<>();
    private final Int2LongMap boots = new Int2LongOpenHashMap(0);
    private AddressBook addresses = AddressBook.getDefaultInstance();
    private @Nullable Channel server;
    private int viewVersion;
    private long nextComplaintNanos;
    private long noSocketsUntilNanos;
    private boolean stopped;

    /** With a null observer, events go to a client that asks for them. */
    public SocketNode(
            ResolvedConfig resolved,
            int life,
            Connector connector,
            EventLoop loop,
            SharedResources jvm,
            @Nullable Observer observer,
            NodeListener listener) {
        this.config = resolved.config();
        this.references = resolved.describeReferences();
        this.life = life;
        this.connector = connector;
        this.loop = loop;
        this.listener = listener;
        this.events = new EventFeed();
        this.runner = new NodeRunner(
                new Node(resolved.settings(life, jvm.memory()), this, observer == null ? events : observer),
                this,
                true);
        this.scheduler = new NodeScheduler(loop, jvm.clock(), this::turn, this::guard);
    }

    /** Opens the server socket, and gives its port. Fails with an {@link EnvironmentFailure} that names it. */
    public CompletableFuture<Integer> listen() {
        NodeConfig own = config.node(Ids.node(life));
        CompletableFuture<Integer> port = new CompletableFuture<>();
        ChannelFuture binding = connector.listen(loop, own.id(), own.host(), own.port(), this::outOfFiles, () -> {
            InboundConnection connection = new InboundConnection(this);
            inbound.add(connection);
            return connection;
        });
        binding.addListener(done -> {
            if (done.isSuccess()) {
                server = binding.channel();
                scheduler.wake();
                port.complete(((InetSocketAddress) server.localAddress()).getPort());
            } else {
                String cause = Connector.isOutOfFiles(done.cause())
                        ? OUT_OF_FILES
                        : done.cause().getMessage();
                port.completeExceptionally(new EnvironmentFailure("node " + own.id() + " cannot listen on port "
                        + own.port() + " of " + own.host() + ": " + (cause == null ? "unknown host" : cause)));
            }
        });
        return port;
    }

    /** Connects to every other node now, so as to learn at once if the cluster refuses this life. */
    public void connectToPeers() {
        for (int peer = 1; peer <= config.size(); peer++) {
            if (peer != Ids.node(life)) {
                linkTo(peer).reopen();
            }
        }
    }

    /** Stops dead: nothing more is handled or sent. */
    public void stop() {
        stopped = true;
        scheduler.stop();
        if (server != null) {
            server.close();
        }
        forEachInbound(connection -> connection.close(""));
        links.values().forEach(OutboundLink::sever);
    }

    /** The node has thrown, and may be half-way through a change. The listener is told first, since stopping takes memory. */
    void fail(Throwable cause) {
        scheduler.stop();
        try {
            listener.failed(cause);
        } finally {
            stop();
        }
    }

    /** Wraps a task so that the node fails if it throws. The loop would only log that, and leave the node stuck. */
    Runnable guard(Runnable task) {
        return () -> {
            try {
                task.run();
            } catch (RuntimeException | Error e) {
                fail(e);
            }
        };
    }

    void wake() {
        scheduler.wake();
    }

    int clients() {
        return (int) inbound.stream().filter(InboundConnection::isClient).count();
    }

    Session open(long id, Session.Client client) {
        return runner.node().open(id, client);
    }

    void submit(Session session, Records operations) {
        runner.submit(session, operations, scheduler.nowNanos());
        scheduler.wake();
    }

    void ask(Query query, Consumer<Report> onReport) {
        Queries.check(query, config.size());
        if (query.hasVitals()) {
            onReport.accept(Queries.vitals(query, clients()));
            return;
        }
        if (query.hasStop()) {
            // The end of the connection is the answer.
            listener.stopRequested();
            return;
        }
        if (query.hasAddresses()) {
            addresses = query.getAddresses();
            links.values().forEach(OutboundLink::reopen);
            if (config.transport() == Transport.PROCESS && config.size() <= MAX_EAGERLY_CONNECTED) {
                connectToPeers();
            }
        }
        runner.ask(query, onReport);
        scheduler.wake();
    }

    /** Returns false when the sender is excluded; it is told so when it connects again. */
    boolean receive(int from, Frame frame) {
        runner.receive(from, frame, scheduler.nowNanos());
        scheduler.wake();
        return !membership().isExcluded(from);
    }

    void connected(int peerLife) {
        runner.node().connected(peerLife);
        scheduler.wake();
    }

    void left(InboundConnection connection, @Nullable Session session) {
        inbound.remove(connection);
        events.stopSendingTo(connection);
        if (session != null && !stopped) {
            session.close();
            scheduler.wake();
        }
    }

    /** The action may close them. */
    void forEachInbound(Consumer<InboundConnection> action) {
        List.copyOf(inbound).forEach(action);
    }

    Hello hello() {
        return Hello.newBuilder()
                .setLife(life)
                .setBoot(boot)
                .setReferences(references)
                .build();
    }

    /** Why the node that has introduced itself cannot be of this cluster; empty if it can. */
    String mismatch(Hello hello) {
        String theirs = hello.getReferences();
        return theirs.equals(references)
                ? ""
                : "node " + Ids.node(life) + " has the reference protocol "
                        + Suggest.quote(references)
                        + " and node " + Ids.node(hello.getLife()) + " has "
                        + Suggest.quote(theirs)
                        + "; start all nodes from one cluster file";
    }

    View view() {
        return Queries.view(membership());
    }

    /** Why this node will not talk to the life that has introduced itself; empty if it will. */
    String refusalOf(Hello hello) {
        int other = hello.getLife();
        if (Ids.node(other) == Ids.node(life)) {
            throw new ProtocolException("the other side claims to be node " + Ids.node(life) + " too");
        }
        membership().learn(other);
        scheduler.wake();
        if (membership().isExcluded(other)) {
            return describe(other) + " has been excluded" + restartAdvice(other);
        }
        boots.putIfAbsent(other, hello.getBoot());
        return boots.get(other) == hello.getBoot()
                ? ""
                : describe(other) + " has been started before" + restartAdvice(other);
    }

    private static String describe(int life) {
        return "incarnation " + Ids.incarnation(life) + " of node " + Ids.node(life);
    }

    private String restartAdvice(int unwanted) {
        return "; it must start again, empty, with an incarnation above "
                + Ids.incarnation(membership().life(Ids.node(unwanted)));
    }

    void rejected(String why) {
        if (!stopped) {
            stop();
            listener.rejected(why);
        }
    }

    boolean mayConnect(int peer) {
        return !stopped
                && port(peer) != 0
                && !faults().cuts(peer)
                && !membership().isExcluded(membership().life(peer));
    }

    void connect(int peer, Connection connection, Consumer<String> ifNotConnected) {
        if (scheduler.nowNanos() < noSocketsUntilNanos) {
            ifNotConnected.accept("");
            return;
        }
        ChannelFuture attempt = connector.call(loop, peer, config.node(peer).host(), port(peer), connection);
        // A socket that cannot even be made fails at once, and would tell a listener on another thread.
        if (attempt.isDone() && Connector.isOutOfFiles(attempt.cause())) {
            noSocketsUntilNanos = scheduler.nowNanos() + NO_SOCKETS_NANOS;
            outOfFiles();
            ifNotConnected.accept("");
            return;
        }
        attempt.addListener(done -> {
            if (!done.isSuccess()) {
                ifNotConnected.accept(
                        Connector.whyNotConnected(config.node(peer).host(), done.cause()));
            }
        });
    }

    void attach(Probe probe) {
        runner.node().attach(probe);
    }

    LinkFaults faults() {
        return runner.faults();
    }

    EventLoop loop() {
        return loop;
    }

    EventFeed events() {
        return events;
    }

    void cannotConnect(int peer, String reason) {
        String message = "cannot connect to node " + peer + ": " + reason;
        if (reason.startsWith(Connector.TLS_FAILED)) {
            listener.tlsFailed(message);
        } else {
            listener.log(message);
        }
    }

    void log(String line) {
        listener.log(line);
    }

    @Override
    public void send(int to, Frame frame) {
        OutboundLink link = linkTo(Ids.node(to));
        runner.node().probe().sent(to, frame);
        link.send(to, frame);
        unflushed.add(link);
    }

    @Override
    public void reject(int from, ProtocolException cause) {
        closeInbound(Ids.node(from), String.valueOf(cause.getMessage()));
    }

    @Override
    public void sever(int node) {
        closeInbound(node, "");
        if (links.containsKey(node)) {
            links.get(node).sever();
        }
    }

    @Override
    public void reopen(int node) {
        if (links.containsKey(node)) {
            links.get(node).reopen();
        }
    }

    private OutboundLink linkTo(int node) {
        return links.computeIfAbsent(node, peer -> new OutboundLink(this, peer));
    }

    private void outOfFiles() {
        if (scheduler.nowNanos() >= nextComplaintNanos) {
            nextComplaintNanos = scheduler.nowNanos() + COMPLAINT_PAUSE_NANOS;
            listener.outOfFiles("node " + Ids.node(life) + " cannot open a connection: " + OUT_OF_FILES);
        }
    }

    private void noticeView() {
        if (viewVersion != membership().version()) {
            viewVersion = membership().version();
            forEachInbound(connection -> connection.viewChanged(membership()));
            links.values().forEach(link -> link.viewChanged(membership()));
        }
    }

    private void closeInbound(int node, String why) {
        forEachInbound(connection -> {
            if (connection.node() == node) {
                connection.close(why);
            }
        });
    }

    private Membership membership() {
        return runner.node().membership();
    }

    private int port(int peer) {
        return peer <= addresses.getPortsCount()
                ? addresses.getPorts(peer - 1)
                : config.node(peer).port();
    }

    private long turn(long nowNanos) {
        if (membership().isExcluded(life)) {
            rejected(describe(life) + " has been excluded" + restartAdvice(life));
            return Long.MAX_VALUE;
        }
        long wakeAtNanos = runner.run(nowNanos, NodeScheduler.TURNS);
        events.write();
        noticeView();
        unflushed.forEach(OutboundLink::flush);
        unflushed.clear();
        return Math.min(wakeAtNanos, runner.routineAtNanos());
    }
}
