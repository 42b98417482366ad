package dev.backchain.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BulkCallsTest {
    private static final ClusterConfig SIM = ClusterConfig.of(3).withTransport(Transport.SIM);

    @ParameterizedTest
    @EnumSource(names = {"SIM", "NETTY"})
    void runsKeepTheirOrderAndLeaveNothingBehind(Transport transport) {
        try (Cluster cluster = Cluster.start(SIM.withTransport(transport))) {
            List<Handle> made = cluster.node(1).allocateAll(9000, 1, 8);
            List<Handle> near = cluster.node(1).sendAll(made, 2);
            List<Handle> far = cluster.node(2).sendAll(near, 3);
            assertThat(ids(far)).isEqualTo(ids(made)).doesNotHaveDuplicates();
            assertThat(far).allMatch(handle -> handle.node() == 3);
            cluster.node(3).setAll(far.subList(0, 8999), new int[8999], far.subList(1, 9000));
            cluster.node(1).closeAll(made);
            cluster.node(2).closeAll(near);
            cluster.node(3).closeAll(far.subList(1, 9000));
            assertThat(cluster.check().ok()).isTrue();
            assertThat(cluster.stats().live()).isEqualTo(9000);
            cluster.node(3).closeAll(far);
            assertThat(cluster.check().ok()).isTrue();
            assertThat(cluster.stats().live()).isZero();
        }
    }

    @Test
    void aRunCountsAsItsReferencesAndCostsFewerBytes() {
        Stats[] stats = new Stats[2];
        for (int way = 0; way < 2; way++) {
            try (Cluster cluster = Cluster.start(SIM)) {
                List<Handle> made = cluster.node(1).allocateAll(500, 0, 8);
                if (way == 0) {
                    made.forEach(handle -> handle.send(2));
                } else {
                    cluster.node(1).sendAll(made, 2);
                }
                cluster.settle();
                stats[way] = cluster.stats();
            }
        }
        assertThat(stats[1].mutatorMessages()).isEqualTo(500).isEqualTo(stats[0].mutatorMessages());
        assertThat(stats[1].collectorMessages()).isEqualTo(500).isEqualTo(stats[0].collectorMessages());
        assertThat(stats[1].frameBytes()).isLessThan(stats[0].frameBytes() / 2);
    }

    @Test
    void allocatesAllOrNone() {
        try (Cluster cluster = Cluster.start(SIM.withHeap(1 << 18))) {
            assertThatThrownBy(() -> cluster.node(2).allocateAll(Integer.MAX_VALUE, 0, 8))
                    .hasMessageStartingWith("out-of-memory: node 2 cannot allocate");
            assertThat(cluster.check().ok()).isTrue();
            assertThat(cluster.stats().live()).isZero();
            assertThat(cluster.node(2).allocateAll(0, 0, 8)).isEmpty();
        }
    }

    @Test
    void aSendThatFailsKeepsNothingAtTheReceiver() {
        try (Cluster cluster = Cluster.start(SIM)) {
            List<Handle> held = new ArrayList<>(cluster.node(1).allocateAll(3000, 0, 8));
            held.add(cluster.node(3).allocate().send(1));
            cluster.faults().exclude(3);
            assertThatThrownBy(() -> cluster.node(1).sendAll(held, 2))
                    .hasMessage("lost: node 1 cannot send 3:1 to node 2: node 3 has been excluded");
            cluster.node(1).closeAll(held);
            assertThat(cluster.check().ok()).isTrue();
            assertThat(cluster.stats().live()).isZero();
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"SIM", "NETTY"})
    void aBadHandleAmidARunLeavesNothingPinned(Transport transport) {
        try (Cluster cluster = Cluster.start(SIM.withTransport(transport))) {
            List<Handle> held = new ArrayList<>(cluster.node(1).allocateAll(3000, 0, 8));
            held.add(1500, cluster.node(3).allocate().send(1));
            cluster.faults().exclude(3);
            assertThatThrownBy(() -> cluster.node(1).sendAll(held, 2)).hasMessageStartingWith("lost:");
            cluster.node(1).closeAll(held);

            List<Handle> made = cluster.node(1).allocateAll(3000, 0, 8);
            made.get(1500).close();
            assertThatThrownBy(() -> cluster.node(1).sendAll(made, 2)).hasMessageEndingWith("is closed");
            cluster.node(1).closeAll(made);

            assertThat(cluster.check().ok()).isTrue();
            assertThat(cluster.stats().live()).isZero();
        }
    }

    @Test
    void aRunMayMixOwnObjectsAndThoseOfTheReceiverAndOfAThird() {
        try (Cluster cluster = Cluster.start(SIM)) {
            List<Handle> mixed = new ArrayList<>();
            for (int i = 0; i < 30; i++) {
                try (Handle made = cluster.node(1 + i / 2 % 3).allocate()) {
                    mixed.add(made.send(1));
                }
            }
            List<Handle> sent = cluster.node(1).sendAll(mixed, 2);
            cluster.node(1).closeAll(mixed);
            assertThat(ids(sent)).isEqualTo(ids(mixed));
            assertThat(cluster.check().ok()).isTrue();
            assertThat(cluster.stats().live()).isEqualTo(30);
            cluster.node(2).closeAll(sent);
            assertThat(cluster.check().ok()).isTrue();
            assertThat(cluster.stats().live()).isZero();
        }
    }

    @Test
    void aForeignOrClosedHandleChangesNothing() {
        try (Cluster cluster = Cluster.start(SIM);
                Cluster other = Cluster.start(SIM)) {
            Handle own = cluster.node(1).allocate();
            Handle closed = cluster.node(1).allocate();
            closed.close();
            List<Handle> mixed = List.of(own, cluster.node(2).allocate());
            assertThatThrownBy(() -> cluster.node(1).closeAll(mixed))
                    .hasMessageContaining("node 1 does not hold the handle 2:1");
            assertThatThrownBy(() ->
                            cluster.node(1).sendAll(List.of(own, other.node(1).allocate()), 2))
                    .hasMessageContaining("another Cluster");
            assertThatThrownBy(() -> cluster.node(1).sendAll(List.of(own, closed), 2))
                    .hasMessageEndingWith("is closed");
            assertThat(own.read()).isZero();
            assertThat(cluster.stats().mutatorMessages()).isZero();
        }
    }

    private static List<ObjectId> ids(List<Handle> handles) {
        return handles.stream().map(Handle::id).toList();
    }
}
