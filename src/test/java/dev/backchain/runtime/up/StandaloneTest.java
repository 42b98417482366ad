package dev.backchain.runtime.up;

import static dev.backchain.runtime.up.Command.ok;
import static dev.backchain.runtime.up.Command.run;
import static dev.backchain.runtime.up.Command.soon;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.EnvironmentException;
import dev.backchain.cluster.Handle;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.ClusterFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Nodes that are started one by one, here each on a thread. */
class StandaloneTest {
    @TempDir
    Path dir;

    private Path file;

    @BeforeEach
    void writeClusterFile() throws IOException {
        Path secret = Files.writeString(dir.resolve("secret"), "a secret for the tests alone\n");
        file = Files.writeString(
                dir.resolve("c.yaml"),
                ClusterFile.write(Ports.assign(ClusterConfig.of(3)).withSecretFile(secret)));
    }

    @AfterEach
    void stopWhatIsLeft() {
        run("down", "--cluster", file, "--dir", dir);
    }

    @Test
    void startInAnyOrderAndOutliveAnExclusion() {
        CompletableFuture<Command> third = node(3);
        awaitStates("silent", "silent", "running");
        try (Cluster cluster = Cluster.attach(file)) {
            CompletableFuture<Command> first = node(1);
            CompletableFuture<Command> second = node(2);
            soon().until(() -> cluster.controller().client().nodeStates().running().length == 3);
            try (Handle object = cluster.node(1).allocate()) {
                object.send(2);
            }
            assertThatThrownBy(() -> cluster.faults().crash(2))
                    .isInstanceOf(EnvironmentException.class)
                    .hasMessageContaining("supervisor");
            run("restart", 2, "--cluster", file).failed(3, "supervisor");
            awaitStates("running", "running", "running");

            ok("exclude", 2, "--cluster", file);
            second.join().failed(3, "incarnation 1 of node 2 has been excluded");
            soon().until(() -> cluster.stats().live() == 0);
            node(2, "--incarnation", 1).join().failed(3, "has been excluded", "above 1");

            CompletableFuture<Command> again = node(2);
            soon().ignoreExceptions()
                    .untilAsserted(() -> cluster.node(2).allocate().send(3));
            assertThat(status().values("incarnation")).containsExactly("1", "2", "1");

            assertThat(ok("down", "--cluster", file).err()).isEmpty();
            assertThat(Stream.of(first, again, third).map(node -> node.join().status()))
                    .containsOnly(0);
        }
        run("status", "--cluster", file).failed(3, "no node of the cluster answers");
    }

    @Test
    void excludeGoesOnWithoutANodeThatNeverStarted() {
        node(1);
        awaitStates("running", "silent", "silent");
        ok("exclude", 3, "--cluster", file);
        awaitStates("running", "silent", "excluded");
        assertThat(ok("down", "--cluster", file).err())
                .contains("node 2 does not answer")
                .doesNotContain("node 3");
    }

    @Test
    void withoutASecretFileNodesOnOneMachineShareOneInTheirFolder() throws IOException {
        Files.writeString(file, ClusterFile.write(Ports.assign(ClusterConfig.of(2))));
        node(2);
        node(1);
        awaitStates("running", "running");
    }

    @Test
    void badInput() throws IOException {
        node(4).join().failed(2, "no node 4");
        Files.writeString(dir.resolve("node-1.incarnation"), "many");
        node(1).join().failed(2, "node-1.incarnation:1: ");
        Files.writeString(dir.resolve("secret"), "short");
        node(2).join().failed(2, "secret:1: ");
        Files.writeString(file, "nodes: 2");
        node(1).join().failed(2, "node 1 has no port");
    }

    private CompletableFuture<Command> node(int id, Object... more) {
        Object[] arguments = Stream.concat(
                        Stream.of("node", "--cluster", file, "--id", id, "--dir", dir), Stream.of(more))
                .toArray();
        return CompletableFuture.supplyAsync(() -> run(arguments), task -> new Thread(task).start());
    }

    private Command status() {
        return ok("status", "--json", "--cluster", file, "--dir", dir);
    }

    private void awaitStates(String... states) {
        soon().untilAsserted(() -> assertThat(status().values("state")).containsExactly(states));
    }
}
