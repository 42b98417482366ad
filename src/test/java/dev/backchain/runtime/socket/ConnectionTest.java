package dev.backchain.runtime.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.NodeConfig;
import dev.backchain.config.Tls;
import dev.backchain.protocol.Framing;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Secret;
import dev.backchain.protocol.wire.Hello;
import dev.backchain.protocol.wire.PackedRecords;
import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** A listening pipeline that echoes, called by a client's socket and by a node's link, with and without TLS. */
@ParameterizedClass(name = "TLS: {0}")
@ValueSource(booleans = {false, true})
class ConnectionTest {
    private static final int NODE = 2;
    private static final int TIMEOUT_MILLIS = 20_000;

    private static Tls tls;

    @Parameter
    boolean secure;

    private final EventLoop loop = EventLoops.start(1).next();
    private final BlockingQueue<Echo> greeted = new LinkedBlockingQueue<>();
    private final BlockingQueue<String> closeReasons = new LinkedBlockingQueue<>();
    private int port;

    private final class Echo extends Connection {
        Hello callersHello;

        @Override
        void onAuthenticated() {}

        @Override
        void onHello(Hello hello) {
            callersHello = hello;
            send(Hello.newBuilder()
                    .setLife(Ids.life(NODE, 1))
                    .setReferences("listing")
                    .build());
            greeted.add(this);
        }

        @Override
        void onMessage(ByteBuffer message) {
            send(Framing.decode(PackedRecords.parser(), message));
        }

        @Override
        void onClosed(String reason) {
            closeReasons.add(reason);
        }
    }

    @BeforeAll
    static void makeCertificate(@TempDir Path folder) throws Exception {
        TestCertificates certificates = new TestCertificates(folder);
        tls = certificates.export(certificates.keytool("node"), "node");
    }

    @BeforeEach
    void listen() {
        Channel server = connector(TestNode.SECRET)
                .listen(loop, NODE, "127.0.0.1", 0, () -> {}, Echo::new)
                .syncUninterruptibly()
                .channel();
        port = ((InetSocketAddress) server.localAddress()).getPort();
    }

    @AfterEach
    void stop() {
        loop.parent().shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
    }

    @Test
    void messagesUpToTheLimitComeBackWholeAndInOrder() throws IOException {
        // The field's tag and length take five bytes.
        PackedRecords largest = message(Framing.MAX_FRAME_BYTES - 5);
        assertThat(largest.getSerializedSize()).isEqualTo(Framing.MAX_FRAME_BYTES);
        List<PackedRecords> messages = List.of(message(0), message(1), message(20_000), message(3), largest);
        try (ClientSocket socket = open()) {
            for (PackedRecords message : messages) {
                socket.write(Framing.encode(message));
            }
            socket.flush();
            for (PackedRecords message : messages) {
                assertThat(socket.read(TIMEOUT_MILLIS).equals(ByteBuffer.wrap(message.toByteArray())))
                        .isTrue();
            }
        }
    }

    @Test
    void theListenerRefusesAnOversizedMessageByItsLength() throws Exception {
        try (ClientSocket socket = open()) {
            socket.send(
                    ByteBuffer.allocate(4).putInt(Framing.MAX_FRAME_BYTES + 1).array());
            assertThat(closeReasons.take()).isEqualTo(Framing.OVERSIZED);
            assertThatThrownBy(() -> socket.read(TIMEOUT_MILLIS)).isInstanceOf(IOException.class);
        }
    }

    @Test
    void theClientRefusesAnOversizedMessage() throws Exception {
        try (ClientSocket socket = open()) {
            Echo echo = greeted.take();
            loop.execute(() -> echo.send(message(Framing.MAX_FRAME_BYTES - 4)));
            assertThatThrownBy(() -> socket.read(TIMEOUT_MILLIS)).hasMessage(Framing.OVERSIZED);
        }
    }

    @Test
    void aMalformedMessageClosesOnlyItsOwnConnection() throws Exception {
        try (ClientSocket bystander = open();
                ClientSocket socket = open()) {
            socket.send(new byte[] {0, 0, 0, 1, -1});
            assertThat(closeReasons.take()).startsWith("malformed frame");
            bystander.send(Framing.encode(message(9)));
            assertThat(Framing.decode(PackedRecords.parser(), bystander.read(TIMEOUT_MILLIS)))
                    .isEqualTo(message(9));
        }
    }

    @Test
    void bothSidesSayThatTheSecretIsWrong() throws Exception {
        assertThatThrownBy(() -> connector("quite another secret").open(NODE, "127.0.0.1", port, TIMEOUT_MILLIS))
                .isInstanceOf(ProtocolException.class)
                .hasMessageContaining("did not accept the secret");
        assertThat(closeReasons.take()).contains("does not know the cluster's secret");
    }

    @Test
    void aNodeConnectsAgainEachTimeItsLinkBreaks() throws Exception {
        try (TestNode node = new TestNode(config().withNode(NodeConfig.of(NODE).withPort(port)), TIMEOUT_MILLIS)) {
            node.connectToPeers();
            for (int connection = 0; connection < 3; connection++) {
                Echo echo = greeted.take();
                assertThat(echo.callersHello.getLife()).isEqualTo(TestNode.LIFE);
                loop.execute(() -> echo.close(""));
            }
            assertThat(node.deaths).isEmpty();
        }
    }

    private ClusterConfig config() {
        return secure ? ClusterConfig.of(2).withTls(tls) : ClusterConfig.of(2);
    }

    private Connector connector(String secret) {
        return new Connector(new Secret(secret), config());
    }

    private ClientSocket open() throws IOException {
        ClientSocket socket = connector(TestNode.SECRET).open(NODE, "127.0.0.1", port, TIMEOUT_MILLIS);
        socket.send(Framing.encode(Hello.getDefaultInstance()));
        assertThat(Framing.decode(Hello.parser(), socket.read(TIMEOUT_MILLIS)).getLife())
                .isEqualTo(Ids.life(NODE, 1));
        return socket;
    }

    private static PackedRecords message(int size) {
        byte[] bytes = new byte[size];
        new Random(size).nextBytes(bytes);
        return PackedRecords.newBuilder().setWords(ByteString.copyFrom(bytes)).build();
    }
}
