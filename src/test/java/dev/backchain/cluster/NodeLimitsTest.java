package dev.backchain.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.ScenarioRuns;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.operation.AccessOperation;
import dev.backchain.protocol.operation.NodeOperation;
import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.inspect.HeapView;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** What a client can make a node keep is bounded, and so is every message. Most tests send all through the encoder. */
class NodeLimitsTest {
    private static final String LONG_NAME = "n".repeat(1000);

    private static Cluster start(ClusterConfig config) {
        Cluster cluster = Cluster.start(config.withTransport(Transport.SIM));
        cluster.controller().simulator().orElseThrow().encodeMessages();
        return cluster;
    }

    private static void bindMany(Handle object, long count) {
        LongStream.range(0, count)
                .mapToObj(i -> object.bindAsync(LONG_NAME + (100_000 + i)))
                .toList()
                .forEach(Pending::await);
    }

    @Test
    void namesPastTheLimitAreRefusedAndTheOthersGoOnWorking() {
        try (Cluster cluster = start(ClusterConfig.of(2))) {
            Handle own = cluster.node(1).allocate();
            Handle other = cluster.node(2).allocate();
            bindMany(own, NodeLimits.NAME_BYTES / NodeLimits.nameBytes(LONG_NAME + 100_000));

            assertThatThrownBy(() -> other.bind(LONG_NAME + "-again"))
                    .hasMessageStartingWith("out-of-memory: ")
                    .hasMessageEndingWith("node 2 has reached its limit of 128m for names");
            other.bind(LONG_NAME + 100_000);
            cluster.node(1).unbind(LONG_NAME + 100_001);
            other.bind(LONG_NAME + "-again");

            assertThat(cluster.why(own.id())).contains("the name 'nnn");
            assertThat(cluster.check().faults()).isEmpty();
        }
    }

    @Test
    void excludingANodeWhoseManyLongNamesWereBoundAnewHarmsNoSurvivor() {
        try (Cluster cluster = start(ClusterConfig.of(2))) {
            Handle own = cluster.node(1).allocate();
            bindMany(cluster.node(2).allocate(), 17_000);
            cluster.faults().crash(2);
            bindMany(own, 17_000);
            cluster.faults().exclude(2);
            assertThat(cluster.node(1).lookup(LONG_NAME + 116_999).id()).isEqualTo(own.id());
            assertThat(cluster.check().faults()).isEmpty();
        }
    }

    @Test
    void anObjectThatIsTooLargeForOnePageIsShownWhole() {
        int slots = 600_000;
        try (Cluster cluster = start(ClusterConfig.of(1).withChecker(false))) {
            Handle wide = cluster.node(1).allocate(slots, 0);
            Handle first = cluster.node(1).allocate();
            Handle last = cluster.node(1).allocate();
            wide.set(0, first);
            wide.set(slots - 1, last);
            cluster.node(1).closeAll(List.of(first, last));
            assertThat(cluster.why(first.id())).contains("1:1.0 (node 1)");
            assertThat(cluster.why(last.id())).contains("1:1." + (slots - 1) + " (node 1)");
            assertThat(HeapView.of(cluster.controller().client()).objects()).hasSize(3);
        }
    }

    @Test
    void largeReadsThatEndTogetherComeInSeveralMessages() {
        try (Cluster cluster = start(ClusterConfig.of(1).withChecker(false))) {
            Handle large = cluster.node(1).allocate(0, NodeLimits.BYTES_PER_ACCESS);
            Client client = cluster.controller().client();
            Batch reads = client.batch(40);
            IntStream.range(0, 40)
                    .forEach(i -> reads.add(
                            large.life(),
                            new AccessOperation.ReadBytes(large.openNumber(), 0, NodeLimits.BYTES_PER_ACCESS)));
            assertThat(client.await(client.submit(reads)).results().firstFailure())
                    .isEqualTo(-1);
        }
    }

    @Test
    void aNodeGoesOnAfterItHasSentAFullMessageOfResults() {
        try (Cluster cluster = Cluster.start(ClusterConfig.of(1).withChecker(false))) {
            Handle large = cluster.node(1).allocate(0, NodeLimits.BYTES_PER_ACCESS);
            IntStream.range(0, 64)
                    .mapToObj(i -> large.readBytesAsync(0, 1 << 16))
                    .toList()
                    .forEach(read -> assertThat(read.await()).hasSize(1 << 16));
        }
    }

    @Test
    void noNumberOfClosesCountsAgainstTheQueue() {
        try (Cluster cluster = Cluster.start(ScenarioRuns.sim(1).withChecker(false))) {
            cluster.node(1).allocateAll(500_000, 0, 0).forEach(Handle::close);
            cluster.node(1).allocate();
            cluster.settle();
            assertThat(cluster.stats().live()).isOne();
        }
    }

    @Test
    void largeWritesToACrashedNodeCountByTheirSize() {
        try (Cluster cluster = start(ClusterConfig.of(2))) {
            Handle far =
                    cluster.node(2).allocate(0, NodeLimits.BYTES_PER_ACCESS).send(1);
            cluster.faults().crash(2);
            IntStream.range(0, 20).forEach(i -> far.writeBytesAsync(0, new byte[NodeLimits.BYTES_PER_ACCESS]));
            assertThat(cluster.controller()
                            .counters()
                            .read()
                            .entries()
                            .get(0)
                            .counters()
                            .getWaits())
                    .isLessThan(5);
        }
    }

    @Test
    void callLevelsEndAtTheirLimit() {
        try (Cluster cluster = start(ClusterConfig.of(1).withCollector("levels"))) {
            Client client = cluster.controller().client();
            for (int left = NodeLimits.CALL_LEVELS; left > 0; left -= 4096) {
                Batch entries = client.batch(4096);
                IntStream.range(0, 4096)
                        .forEach(i -> entries.add(client.nodeStates().life(1), new NodeOperation.Enter()));
                client.await(client.submit(entries));
            }
            assertThatThrownBy(cluster.node(1)::enter).hasMessageEndingWith("its limit of 1048576 call levels");
            cluster.node(1).leave();
            cluster.node(1).enter();
        }
    }
}
