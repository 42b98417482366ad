package dev.backchain.runtime.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Fate;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.OperationException;
import dev.backchain.cluster.Pending;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.ClusterFile;
import dev.backchain.runtime.up.Ports;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.scenario.Player;
import dev.backchain.workload.scenario.ScenarioParser;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReconnectTest {
    @Test
    void anAttachedClientGoesOnAndNoOldHandleMeansANewObject(@TempDir Path folder) throws IOException {
        ClusterConfig config = Ports.assign(ClusterConfig.of(2))
                .withChecker(false)
                .withSecretFile(Files.writeString(folder.resolve("secret"), TestNode.SECRET));
        try (Cluster nodes = Cluster.start(config);
                Forwarder cable = new Forwarder(config.node(1).port());
                Cluster client = Cluster.attach(Files.writeString(
                        folder.resolve("c.yaml"),
                        ClusterFile.write(config.withNode(config.node(1).withPort(cable.server.getLocalPort())))))) {
            Handle elsewhere = client.node(2).allocate();
            Handle first = client.node(1).allocate();
            Handle old = first;
            Handle named = client.node(1).allocate();
            named.bind("kept");
            Pending<?> freed = client.whenFreed(named.id());
            for (int round = 1; round <= 2; round++) {
                cable.cut();
                Handle fresh = await().pollInterval(Duration.ofMillis(20))
                        .ignoreException(OperationException.class)
                        .until(() -> client.node(1).allocate(), Objects::nonNull);
                fresh.write(round);
                for (Handle stale : List.of(first, old)) {
                    assertThatThrownBy(() -> stale.write(9))
                            .isInstanceOfSatisfying(
                                    OperationException.class,
                                    e -> assertThat(e.kind()).isEqualTo(OperationException.Kind.LOST));
                }
                if (round == 2) {
                    first.close();
                    old.close();
                }
                assertThat(fresh.read()).isEqualTo(round);
                assertThat(elsewhere.send(1).id()).isEqualTo(elsewhere.id());
                client.settle();
                assertThat(nodes.fate(old.id())).isEqualTo(Fate.FREED);
                old = fresh;
            }
            Handle found = client.node(2).lookup("kept");
            assertThat(found.getAndAdd(0, 4)).isZero();
            Player player = new Player(nodes, Narrator.SILENT);
            ScenarioParser parser = ScenarioParser.interactive(2);
            for (String line : List.of(
                    "2: lookup kept",
                    "2: add " + named.id() + " 1 = 4",
                    "1: lookup kept as k",
                    "1: read k = 5",
                    "expect live k",
                    "drop k")) {
                player.play(parser.parseLine(line).orElseThrow().statement());
            }
            client.node(2).unbind("kept");
            assertThat(freed.isDone()).isFalse();
            found.close();
            freed.await(Duration.ofMinutes(1));
        }
    }

    /** Stands between a client and a node. */
    private static final class Forwarder implements AutoCloseable {
        final ServerSocket server = new ServerSocket(0, 8, InetAddress.getByName("127.0.0.1"));

        private final List<Socket> clientSide = new CopyOnWriteArrayList<>();
        private final List<Socket> nodeSide = new CopyOnWriteArrayList<>();
        private final ExecutorService threads = Executors.newCachedThreadPool();

        Forwarder(int port) throws IOException {
            threads.submit((Callable<Void>) () -> {
                while (true) {
                    Socket client = server.accept();
                    Socket node = new Socket(server.getInetAddress(), port);
                    clientSide.add(client);
                    nodeSide.add(node);
                    threads.submit(() -> client.getInputStream().transferTo(node.getOutputStream()));
                    threads.submit(() -> node.getInputStream().transferTo(client.getOutputStream()));
                }
            });
        }

        /** Only the client notices. */
        void cut() throws IOException {
            for (Socket socket : clientSide) {
                socket.close();
            }
        }

        @Override
        public void close() throws IOException {
            server.close();
            cut();
            for (Socket socket : nodeSide) {
                socket.close();
            }
            threads.shutdown();
        }
    }
}
