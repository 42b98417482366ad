package dev.backchain.runtime.socket;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.ChildJvm;
import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.Pending;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import java.time.Duration;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;

class RunningClockTest {
    private static final Duration TIMEOUT = Duration.ofSeconds(3);

    /** Has calls under way while a shell stops this JVM and its nodes. The bind has a deadline at its node too. */
    public static final class Adding {
        public static void main(String[] args) throws Exception {
            ClusterConfig config = ClusterConfig.of(2)
                    .withTransport(Transport.PROCESS)
                    .withOperationTimeout(TIMEOUT)
                    .withSilence(TIMEOUT);
            try (Cluster cluster = Cluster.start(config)) {
                Handle far = cluster.node(1).allocate().send(2);
                far.getAndAdd(0, 0);
                String self = Long.toString(ProcessHandle.current().pid());
                String all = ProcessHandle.current()
                        .children()
                        .map(node -> " " + node.pid())
                        .collect(Collectors.joining("", self, ""));
                // The hold keeps a frame unacknowledged through the stop.
                cluster.faults().hold(1, 2);
                Pending<Long> addition = far.getAndAddAsync(0, 1);
                Pending<?> bind = far.bindAsync("name");
                cluster.stats();
                new ProcessBuilder("sh", "-c", "kill -STOP " + all + "; sleep 4; kill -CONT " + all)
                        .start()
                        .waitFor();
                cluster.stats();
                cluster.faults().heal();
                addition.await();
                bind.await();
                System.out.println("sum: " + far.read());
            }
        }
    }

    private long realNanos;

    @Test
    void keepsRealTimeWhileItTicksAndStandsStillWhileItDoesNot() {
        RunningClock clock = new RunningClock(() -> realNanos, 100);
        for (int i = 0; i < 10; i++) {
            realNanos += 150;
            clock.tick();
        }
        realNanos += 50;
        assertThat(clock.nowNanos()).isEqualTo(1550);

        realNanos += 1_000_000;
        assertThat(clock.nowNanos()).isEqualTo(1700);
        clock.tick();
        realNanos += 30;
        assertThat(clock.nowNanos()).isEqualTo(1730);
    }

    @Test
    @DisabledOnOs(OS.WINDOWS)
    void callsOutlastAStopOfTheClientAndItsNodesThatIsLongerThanTheTimeout() throws Exception {
        assertThat(ChildJvm.outputOf(ChildJvm.of(List.of(), Adding.class))).contains("sum: 1");
    }
}
