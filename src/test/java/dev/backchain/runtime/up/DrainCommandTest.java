package dev.backchain.runtime.up;

import static dev.backchain.runtime.up.Command.ok;
import static dev.backchain.runtime.up.Command.run;
import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Fate;
import dev.backchain.cluster.Handle;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@DisabledOnOs(OS.WINDOWS)
class DrainCommandTest {
    @TempDir
    Path dir;

    @Test
    void anotherClientKeepsItsObjects() {
        ok("up", "--nodes", 2, "--dir", dir);
        try (Cluster cluster = Cluster.attach(dir)) {
            Handle born = cluster.node(1).allocate();
            born.write(9);
            born.bind("kept");
            Handle far = born.send(2);
            run("drain", 3, "--dir", dir).failed(2, "no node 3");

            assertThat(ok("drain", 1, "--dir", dir).out()).contains("drained and excluded node 1");

            assertThat(ok("status", "--json", "--dir", dir).values("state")).containsExactly("excluded", "running");
            assertThat(far.home()).isEqualTo(2);
            assertThat(cluster.node(2).lookup("kept").read()).isEqualTo(9);
            assertThat(cluster.fate(far.id())).isEqualTo(Fate.LIVE);
            run("drain", 2, "--dir", dir).failed(1, "no other node", "nothing is lost");
            assertThat(far.read()).isEqualTo(9);
        } finally {
            ok("down", "--dir", dir);
        }
    }

    @Test
    void needsARunningCluster() {
        run("drain", 1, "--dir", dir).failed(3, "no cluster is up");
    }
}
