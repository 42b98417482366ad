package dev.backchain.runtime.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.protocol.Framing;
import dev.backchain.protocol.Handshake;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.ClientMessage;
import dev.backchain.protocol.wire.Hello;
import dev.backchain.protocol.wire.LinkFault;
import dev.backchain.protocol.wire.Query;
import dev.backchain.runtime.host.ResolvedConfig;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.ThrowingConsumer;

/** Whoever does not belong, or talks nonsense, loses its own connection and disturbs nobody else. */
class AdmissionTest {
    @Test
    void wrongSecretGetsNoProofBack() throws Throwable {
        refused(
                "does not know the cluster's secret",
                guest -> assertThat(guest.prove("quite another secret").awaitHangUp())
                        .isZero());
    }

    @Test
    void anotherVersionIsRefusedByName() throws Throwable {
        refused("speaks protocol version 99, not " + Handshake.VERSION, guest -> guest.write(TestPeer.greeting(99)));
    }

    @Test
    void garbage() throws Throwable {
        refused(
                "does not speak Backchain's protocol",
                guest -> guest.write("GET / HTTP/1.1\r\n".getBytes(StandardCharsets.US_ASCII)));
    }

    @Test
    void oversizedFrameIsRefusedByItsLengthAlone() throws Throwable {
        for (int length : new int[] {Framing.MAX_FRAME_BYTES + 1, -1}) {
            refused(
                    "oversized frame",
                    guest -> guest.as(0)
                            .write(ByteBuffer.allocate(4).putInt(length).array()));
        }
    }

    @Test
    void malformedFrame() throws Throwable {
        for (int life : new int[] {0, TestNode.PEER}) {
            refused("malformed frame", guest -> guest.as(life).write(TestPeer.framed(new byte[] {-1, -1, -1})));
        }
    }

    @Test
    void frameOutOfSequence() throws Throwable {
        refused("out of sequence", guest -> guest.as(TestNode.PEER).sendFrame(5, new Records()));
    }

    @Test
    void nodeThatIsNotInTheCluster() throws Throwable {
        refused(
                "no such node",
                guest -> guest.enter()
                        .send(Hello.newBuilder()
                                .setLife(Ids.life(9, 1))
                                .setReferences("listing")
                                .build()));
    }

    @Test
    void faultOnNoNodeDoesNotCutOtherClientsOff() throws Throwable {
        Query.Builder query = Query.newBuilder()
                .setFault(LinkFault.newBuilder().setKind(LinkFault.Kind.CUT).addNodes(0));
        refused(
                "not in this cluster",
                guest -> guest.as(0)
                        .send(ClientMessage.newBuilder().setQuery(query).build()));
    }

    @Test
    void silentConnectionIsClosed() throws Exception {
        try (TestNode node = new TestNode(ClusterConfig.of(3), 500);
                TestPeer silent = new TestPeer(node)) {
            silent.awaitHangUp();
            awaitLog(node, "the handshake took too long");
            await().ignoreExceptions().untilAsserted(node::assertServesNewcomers);
        }
    }

    @Test
    void repeatedAndOutdatedIncarnationsAreToldWhy() throws Exception {
        try (TestNode node = new TestNode();
                TestPeer first = new TestPeer(node);
                TestPeer twin = new TestPeer(node);
                TestPeer older = new TestPeer(node)) {
            assertThat(first.enter().introduce(Ids.life(2, 2), 1).getExcluded()).isFalse();
            assertThat(twin.enter().introduce(Ids.life(2, 2), 2).getRefusal()).contains("started before", "above 2");
            assertThat(older.enter().introduce(Ids.life(2, 1), 3).getRefusal()).contains("excluded", "above 2");
        }
    }

    @Test
    void aNodeWithAnotherReferenceProtocolIsToldWhy() throws Exception {
        try (TestNode node = new TestNode(ClusterConfig.of(3).withReferences("leases"), 10_000);
                TestPeer listing = new TestPeer(node)) {
            Hello answer = listing.enter().introduce(TestNode.PEER, 1);
            assertThat(answer.getRefusal()).contains("protocol 'leases of 10m' and node 2 has 'listing'");
            assertThat(answer.getExcluded()).isFalse();
            listing.awaitHangUp();
            awaitLog(node, "node 2 has 'listing'");
        }
    }

    @Test
    void badAddressesAreRefusedOnPaper() {
        ClusterConfig two = ClusterConfig.of(2);
        assertThatThrownBy(() -> ResolvedConfig.of(two.withNode(two.node(2).withHost("node.invalid"))))
                .isInstanceOf(InputException.class)
                .hasMessageContainingAll("node.invalid", "needs TLS");
        assertThatThrownBy(() -> ResolvedConfig.of(two.withNode(two.node(1).withPort(7401))
                        .withNode(two.node(2).withHost("localhost").withPort(7401))))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("nodes 1 and 2 both use port 7401");
    }

    private static void refused(String reason, ThrowingConsumer<TestPeer> mischief) throws Throwable {
        try (TestNode node = new TestNode();
                TestPeer bystander = new TestPeer(node).as(0);
                TestPeer guest = new TestPeer(node)) {
            mischief.accept(guest);
            guest.awaitHangUp();
            awaitLog(node, reason);
            TestNode.assertServes(bystander);
            node.assertServesNewcomers();
        }
    }

    private static void awaitLog(TestNode node, String reason) {
        await().pollInterval(Duration.ofMillis(2))
                .untilAsserted(
                        () -> assertThat(node.log).singleElement().asString().contains(reason));
    }
}
