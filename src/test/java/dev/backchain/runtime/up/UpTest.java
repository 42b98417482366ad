package dev.backchain.runtime.up;

import static dev.backchain.runtime.up.Command.ok;
import static dev.backchain.runtime.up.Command.run;
import static dev.backchain.runtime.up.Command.soon;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.ChildJvm;
import dev.backchain.FaultyCollectors;
import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.OperationException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** The life of one supervised cluster, in order, since every JVM takes a while to start. */
@DisabledOnOs(OS.WINDOWS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class UpTest {
    @TempDir
    static Path work;

    private static Path dir;

    /** A client that holds a ring until it is killed, or its parent ends. */
    public static final class Holder {
        public static void main(String[] args) throws IOException {
            Cluster cluster = Cluster.attach(Path.of(args[0]));
            Handle a = cluster.node(1).allocate();
            Handle b = cluster.node(2).allocate();
            a.set(0, b.send(1));
            b.set(0, a.send(2));
            System.out.println("holding");
            System.in.read();
        }
    }

    @BeforeAll
    static void up() {
        dir = work.resolve(".backchain");
        assertThat(ok("up", "--nodes", 2, "--dir", dir).out()).contains("up: 2 nodes");
    }

    @AfterAll
    static void down() {
        ok("down", "--dir", dir);
    }

    @Test
    @Order(1)
    void keepsLogsAndAPrivateSecretAndRefusesASecondCluster() throws IOException {
        assertThat(Files.getPosixFilePermissions(dir.resolve("running.secret")))
                .isEqualTo(PosixFilePermissions.fromString("rw-------"));
        assertThat(dir.resolve("node-2.log")).content().contains("listens on port");
        run("up", "--foreground", "--dir", dir).failed(3, "already up");
        assertThat(status().values("state")).containsExactly("running", "running");
        assertThat(ok("status", "--dir", work).out()).contains("2 of 2 nodes running");
        run("exclude", 3, "--dir", dir).failed(2, "no node 3");
    }

    @Test
    @Order(2)
    void aRunHasNoCheckerAndLeavesOnlyWhatIsNamed() throws IOException {
        Path first = Files.writeString(
                work.resolve("first.scn"), "heap 64k\n1: new a\n1: new b\n1: write a 9\n1: bind kept a\n");
        Command played = ok("run", "--attach", work, first, "--json");
        assertThat(played.values("check")).containsExactly("null");
        assertThat(played.err()).contains("header's settings do not apply");
        run("run", first, "--attach", dir, "--collector", "none").failed(2, "as it runs");
        try (Cluster cluster = Cluster.attach(dir)) {
            try (Handle kept = cluster.node(2).lookup("kept")) {
                assertThat(kept.read()).isEqualTo(9);
            }
            awaitLive(cluster, 1);
            cluster.node(2).unbind("kept");
            awaitLive(cluster, 0);
        }
    }

    @Test
    @Order(3)
    void aKilledClientGivesUpItsHandles() throws IOException {
        Process holder = Command.spawn("holding", Holder.class, dir);
        try (Cluster cluster = Cluster.attach(dir)) {
            cluster.settle();
            assertThat(cluster.stats().live()).isEqualTo(2);
            holder.destroyForcibly();
            awaitLive(cluster, 0);
        } finally {
            holder.destroyForcibly();
        }
    }

    @Test
    @Order(4)
    void aCrashExcludesNobodyAndClientsFollowARestart() {
        try (Cluster cluster = Cluster.attach(dir)) {
            Handle old = heldOnlyByNode2(cluster);
            long pid = pids().get(1);
            cluster.faults().crash(2);
            cluster.settle();
            assertThat(Command.runs(pid)).isFalse();
            assertThat(status().values("state")).containsExactly("running", "crashed");
            assertThat(cluster.stats().live()).isOne();

            assertThat(ok("restart", 2, "--dir", dir).out()).contains("incarnation 2");
            soon().ignoreExceptions()
                    .untilAsserted(() -> cluster.node(2).allocate().close());
            assertThatThrownBy(old::read).hasMessageStartingWith("lost");
            awaitLive(cluster, 0);
        }
    }

    @Test
    @Order(5)
    void aNodeThatDiesUnaskedIsExcluded() {
        try (Cluster cluster = Cluster.attach(dir)) {
            heldOnlyByNode2(cluster);
            ProcessHandle.of(pids().get(1)).orElseThrow().destroyForcibly();
            awaitLive(cluster, 0);
            assertThat(status().values("state")).containsExactly("running", "excluded");
            assertThat(dir.resolve("supervisor.log")).content().contains("of node 2 died unasked, with status 137");
            cluster.faults().restart(2);
        }
    }

    @Test
    @Order(6)
    void aStoppedProcessCanBeExcluded() throws Exception {
        try (Cluster cluster = Cluster.attach(dir)) {
            heldOnlyByNode2(cluster);
            long pid = pids().get(1);
            ChildJvm.signal("STOP", pid);
            ok("exclude", 2, "--dir", dir);
            assertThat(Command.runs(pid)).isFalse();
            awaitLive(cluster, 0);
        }
    }

    @Test
    @Order(7)
    void withTheSupervisorStoppedStatusShowsTheNodesAndDownSaysWhatToDo() throws Exception {
        long supervisor = Long.parseLong(status().values("supervisorPid").get(0));
        ChildJvm.signal("STOP", supervisor);
        try {
            CompletableFuture<Command> down = CompletableFuture.supplyAsync(() -> run("down", "--dir", dir));
            assertThat(ok("status", "--dir", dir).out()).contains("1 of 2 nodes running", "kill -CONT " + supervisor);
            down.join().failed(3, "process " + supervisor + ", does not answer", "kill -KILL " + supervisor);
        } finally {
            ChildJvm.signal("CONT", supervisor);
        }
        assertThat(status().values("state")).containsExactly("running", "excluded");
    }

    @Test
    @Order(9)
    void aNodeThatRunsOutOfMemoryExitsAndStatusSaysWhy(@TempDir Path plugIns) throws Exception {
        FaultyCollectors.with(plugIns, () -> {
            ok("up", "--nodes", 2, "--collector", "greedy", "--dir", dir);
            try (Cluster cluster = Cluster.attach(dir)) {
                assertThatThrownBy(cluster.node(2)::allocate).isInstanceOf(OperationException.class);
            }
            soon().pollInSameThread()
                    .untilAsserted(() -> assertThat(ok("status", "--dir", dir).out())
                            .contains(
                                    "1 of 2 nodes running",
                                    "node 2 died: its JVM ran out of memory; give the JVM more"));
            assertThat(dir.resolve("node-2.log")).content().contains("stopping: its JVM ran out of memory");
            return ok("down", "--dir", dir);
        });
    }

    @Test
    @Order(8)
    void noNodeOutlivesAKilledSupervisorWhoseStateIsNoObstacle() {
        Command status = status();
        long node = Long.parseLong(status.values("pid").get(0));
        long supervisor = Long.parseLong(status.values("supervisorPid").get(0));
        ProcessHandle.of(supervisor).orElseThrow().destroyForcibly();
        soon().until(() -> !Command.runs(node) && !Command.runs(supervisor));
        // A killed JVM keeps its children until the last of its threads has ended.
        soon().untilAsserted(() -> run("status", "--dir", dir).failed(3, "no cluster is up", "is gone"));

        ok("up", "--nodes", 1, "--dir", dir);
        long next = pids().get(0);
        assertThat(ok("down", "--dir", dir).out()).startsWith("down");
        assertThat(Command.runs(next)).isFalse();
        assertThat(dir.resolve("running.secret")).doesNotExist();
        assertThat(ok("down", "--dir", dir).out()).startsWith("no cluster is up");
    }

    private static Handle heldOnlyByNode2(Cluster cluster) {
        try (Handle object = cluster.node(1).allocate()) {
            return object.send(2);
        }
    }

    private static void awaitLive(Cluster cluster, long objects) {
        soon().untilAsserted(() -> assertThat(cluster.stats().live()).isEqualTo(objects));
    }

    private static Command status() {
        return ok("status", "--json", "--dir", dir);
    }

    private static List<Long> pids() {
        return status().values("pid").stream().map(Long::valueOf).toList();
    }
}
