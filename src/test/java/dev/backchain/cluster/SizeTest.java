package dev.backchain.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SizeTest {
    private static final ClusterConfig SIM = ClusterConfig.of(2).withTransport(Transport.SIM);

    @ParameterizedTest
    @EnumSource(names = {"SIM", "NETTY"})
    void everyHolderIsToldTheSizeThatWasAllocated(Transport transport) {
        try (Cluster cluster = Cluster.start(SIM.withTransport(transport))) {
            for (int[] size : new int[][] {{0, 0}, {3, 0}, {0, 13}, {70_000, 1 << 20}}) {
                Handle atHome = cluster.node(1).allocate(size[0], size[1]);
                for (Handle handle : List.of(atHome, atHome.send(2))) {
                    assertThat(new int[] {handle.slots(), handle.scalarBytes()}).isEqualTo(size);
                }
            }
            assertThat(cluster.check().ok()).isTrue();
        }
    }

    @Test
    void itNeedsTheHomeAndAnOpenHandle() {
        try (Cluster cluster = Cluster.start(SIM)) {
            Handle far = cluster.node(1).allocate().send(2);

            cluster.faults().crash(1);
            assertThatThrownBy(far::slots)
                    .hasMessageEndingWith("node 2 cannot tell the size of 1:1: it needs node 1, which does not answer");
            cluster.faults().exclude(1);
            assertThatThrownBy(far::scalarBytes)
                    .hasMessageEndingWith("node 2 cannot tell the size of 1:1: node 1 has been excluded");
            far.close();
            assertThatThrownBy(far::slots).isInstanceOf(IllegalStateException.class);
            assertThat(cluster.check().ok()).isTrue();
        }
    }
}
