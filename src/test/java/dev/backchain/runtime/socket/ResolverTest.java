package dev.backchain.runtime.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.NodeConfig;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ResolverTest {
    @Test
    void aNodeServesDuringASlowLookupLogsAnUnknownHostOnceAndConnectsWhenItAppears() throws Exception {
        InetAddress loopback = InetAddress.getByName("127.0.0.1");
        CompletableFuture<Boolean> asked = new CompletableFuture<>();
        CompletableFuture<Boolean> answer = new CompletableFuture<>();
        AtomicInteger lookups = new AtomicInteger();
        Resolver.Directory slow = host -> {
            asked.complete(true);
            answer.join();
            if (lookups.incrementAndGet() < 4) {
                throw new UnknownHostException(host);
            }
            return loopback;
        };
        try (ServerSocket peer = new ServerSocket(0, 1, loopback);
                TestNode node = new TestNode(
                        ClusterConfig.of(2)
                                .withNode(NodeConfig.of(2).withHost("localhost").withPort(peer.getLocalPort())),
                        60_000,
                        slow)) {
            try {
                node.connectToPeers();
                await().pollInterval(Duration.ofMillis(10)).until(asked::isDone);
                node.assertServesNewcomers();
            } finally {
                answer.complete(true);
            }
            peer.setSoTimeout(60_000);
            try (Socket call = peer.accept()) {
                assertThat(call.getInputStream().readNBytes(4)).asString().isEqualTo("BKCH");
                assertThat(node.log).containsExactly("cannot connect to node 2: unknown host 'localhost'");
            }
        }
    }
}
