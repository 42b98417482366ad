package dev.backchain.runtime.socket;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.config.ClusterConfig;
import dev.backchain.dsm.Observer;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Secret;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.ObjectOperation;
import dev.backchain.protocol.operation.TaggedOperation;
import dev.backchain.runtime.host.ResolvedConfig;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.net.InetAddress;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Node 1 of three, on a free loopback port. It calls nobody unless it is given another node's port. */
final class TestNode implements NodeListener, AutoCloseable {
    static final String SECRET = "a secret for the tests alone";
    static final int LIFE = Ids.life(1, 1);
    static final int PEER = Ids.life(2, 1);

    private static final EventLoop LOOP = EventLoops.start(1).next();
    private static final SharedResources JVM = SharedResources.start(ResolvedConfig.of(ClusterConfig.of(1)));

    final List<String> log = new CopyOnWriteArrayList<>();
    final List<Throwable> deaths = new CopyOnWriteArrayList<>();

    private final SocketNode node;
    private final int port;

    TestNode() {
        this(ClusterConfig.of(3), 60_000);
    }

    TestNode(ClusterConfig config, long handshakeMillis) {
        this(config, handshakeMillis, InetAddress::getByName);
    }

    TestNode(ClusterConfig config, long handshakeMillis, Resolver.Directory hosts) {
        Connector connector = new Connector(new Secret(SECRET), config, handshakeMillis, hosts);
        node = new SocketNode(ResolvedConfig.of(config), LIFE, connector, LOOP, JVM, Observer.NONE, this);
        port = node.listen().join();
    }

    void connectToPeers() {
        LOOP.execute(node::connectToPeers);
    }

    int port() {
        return port;
    }

    /** An answer of any kind will do for a heap that has been filled. */
    static void assertServes(TestPeer client) throws IOException {
        client.submit(new TaggedOperation(999, new ObjectOperation.Exists(Ids.id(LIFE, 1, 0))).writeTo(new Records()));
        assertThat(client.result(999).kind()).isEqualTo(Status.OK.code());
    }

    void assertServesNewcomers() throws IOException, GeneralSecurityException {
        try (TestPeer client = new TestPeer(this).as(0)) {
            assertServes(client);
        }
        assertThat(deaths).isEmpty();
    }

    @Override
    public void log(String line) {
        log.add(line);
    }

    @Override
    public void stopRequested() {
        deaths.add(new AssertionError("told to stop"));
    }

    @Override
    public void rejected(String why) {
        deaths.add(new AssertionError(why));
    }

    @Override
    public void failed(Throwable cause) {
        deaths.add(cause);
    }

    @Override
    public void close() {
        LOOP.submit(node::stop).syncUninterruptibly();
    }
}
