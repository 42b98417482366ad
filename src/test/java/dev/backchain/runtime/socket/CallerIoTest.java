package dev.backchain.runtime.socket;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.Test;

/** A program's threads read and write the client's sockets themselves. */
class CallerIoTest {
    private static final int THREADS = 200;
    private static final int BYTES = 60_000;

    private static long directBytes() {
        return ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
                .mapToLong(BufferPoolMXBean::getMemoryUsed)
                .sum();
    }

    @Test
    void aThreadThatHasMadeACallKeepsOnlyASmallBuffer() throws Exception {
        // A pool of this size starts a new thread for each task, and keeps them all.
        ExecutorService threads = Executors.newFixedThreadPool(THREADS);
        try (Cluster cluster = Cluster.start(
                ClusterConfig.of(1).withTransport(Transport.PROCESS).withChecker(false))) {
            Handle object = cluster.node(1).allocate(0, BYTES);
            long before = directBytes();
            for (int i = 0; i < THREADS; i++) {
                threads.submit(() -> object.writeBytes(0, object.readBytes(0, BYTES)))
                        .get();
            }
            assertThat(directBytes() - before).isLessThan(THREADS * BYTES / 3);
        } finally {
            threads.shutdown();
        }
    }
}
