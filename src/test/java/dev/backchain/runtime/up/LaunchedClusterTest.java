package dev.backchain.runtime.up;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.cli.Main;
import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import java.io.IOException;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Clusters that live as long as the command which started them. */
@DisabledOnOs(OS.WINDOWS)
class LaunchedClusterTest {
    @TempDir
    Path dir;

    @Test
    void aPortInUseIsNamed() throws IOException {
        Path scenario = Files.writeString(dir.resolve("a.scn"), "1: new a\n");
        try (ServerSocket taken = Ports.take()) {
            Path file = Files.writeString(dir.resolve("c.yaml"), "nodes: [{port: " + taken.getLocalPort() + "}]");
            String reason = "cannot listen on port " + taken.getLocalPort();
            Command.run("run", scenario, "--cluster", file).failed(3, reason);
            Command.run("node", "--id", 1, "--cluster", file, "--dir", dir).failed(3, reason);
            Command.run("up", "--cluster", file, "--dir", dir).failed(3, reason);
            assertThat(dir.resolve("running.secret")).doesNotExist();
        }
    }

    @Test
    void noChildOutlivesAKilledLauncher() throws IOException {
        Path scenario = Files.writeString(dir.resolve("a.scn"), "1: new a\nwait 2m\n");
        Process launcher =
                Command.spawn("wait 2m", Main.class, "run", scenario, "--nodes", 1, "--transport", "process");
        List<ProcessHandle> children = launcher.children().toList();
        launcher.destroyForcibly();
        assertThat(children).hasSize(1);
        Command.soon().until(() -> !Command.runs(children.get(0).pid()));
    }

    /** A stopped process takes no notice of any other signal, or of a request. */
    @Test
    void crashIsSigkill() throws Exception {
        List<ProcessHandle> before = ProcessHandle.current().children().toList();
        try (Cluster cluster = Cluster.start(
                ClusterConfig.of(1).withTransport(Transport.PROCESS).withOperationTimeout(Duration.ofMillis(500)))) {
            long pid = ProcessHandle.current()
                    .children()
                    .filter(child -> !before.contains(child))
                    .findFirst()
                    .orElseThrow()
                    .pid();
            assertThat(new ProcessBuilder("sh", "-c", "kill -STOP " + pid)
                            .start()
                            .waitFor())
                    .isZero();
            cluster.faults().crash(1);
            assertThat(Command.runs(pid)).isFalse();
        }
    }

    @Test
    void twoHundredNodesCollectRingsAmongNeighbours() {
        int nodes = 200;
        try (Cluster cluster = Cluster.start(ClusterConfig.of(nodes).withOperationTimeout(Duration.ofMinutes(1)))) {
            List<Handle> ring = new ArrayList<>();
            for (int node = 1; node <= nodes; node++) {
                ring.add(cluster.node(node).allocate());
            }
            for (int i = 0; i < nodes; i++) {
                try (Handle next = ring.get(i / 4 * 4 + (i + 1) % 4).send(i + 1)) {
                    ring.get(i).set(0, next);
                }
            }
            ring.forEach(Handle::close);
            cluster.settle();
            assertThat(cluster.stats().freed()).isEqualTo(nodes);
        }
    }

    @Test
    void tooFewFileDescriptorsAreNamed() throws Exception {
        Path scenario = Files.writeString(dir.resolve("a.scn"), "1: new a\n1: bind name a\n");
        List<String> command = new ArrayList<>(List.of("sh", "-c", "ulimit -n 256 && exec \"$@\"", "sh"));
        command.addAll(Command.java(Main.class, "run", scenario, "--nodes", 100));
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String said = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        new Command(process.waitFor(), "", said).failed(3, "file descriptors", "ulimit -n");
    }
}
