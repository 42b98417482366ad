package dev.backchain.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AtomicUpdatesTest {
    private static final ClusterConfig SIM = ClusterConfig.of(3).withTransport(Transport.SIM);

    @ParameterizedTest
    @EnumSource(names = {"SIM", "NETTY"})
    void everyAdditionCountsOnceThroughBrokenConnections(Transport transport) {
        try (Cluster cluster = Cluster.start(SIM.withTransport(transport))) {
            Handle counter = cluster.node(1).allocate();
            List<Handle> holders = List.of(counter, counter.send(2), counter.send(3));
            List<Pending<Long>> additions = new ArrayList<>();
            for (int i = 0; i < 600; i++) {
                additions.add(holders.get(i % 3).getAndAddAsync(0, 1));
                if (i % 50 == 0) {
                    cluster.faults().reconnect(1, 2 + i / 50 % 2);
                    holders.get(1).read();
                }
            }
            assertThat(additions.stream().mapToLong(Pending::await).sorted().toArray())
                    .isEqualTo(LongStream.range(0, 600).toArray());
            assertThat(holders.get(2).read()).isEqualTo(600);
            assertThat(cluster.check().ok()).isTrue();
        }
    }

    @Test
    void ofManyThatCompareOneWins() {
        try (Cluster cluster = Cluster.start(SIM)) {
            Handle top = cluster.node(1).allocate();
            List<Pending<Boolean>> tries = new ArrayList<>();
            for (int node : List.of(2, 3, 1)) {
                try (Handle there = top.send(node);
                        Handle own = cluster.node(node).allocate()) {
                    tries.add(there.compareAndSetSlotAsync(0, null, own));
                    tries.add(there.compareAndSetAsync(0, 0, node));
                }
            }
            assertThat(tries).filteredOn(Pending::await).hasSize(2);
            assertThat(cluster.check().ok()).isTrue();
            assertThat(cluster.stats().live()).isEqualTo(2);
        }
    }

    @Test
    void aCompareThatMissesNeedsNoSilentReader() {
        try (Cluster cluster = Cluster.start(SIM)) {
            Handle word = cluster.node(1).allocate();
            word.send(3).read();
            cluster.faults().crash(3);
            assertThat(word.send(2).compareAndSet(0, 7, 8)).isFalse();
            assertThatThrownBy(() -> word.send(2).compareAndSet(0, 0, 8))
                    .hasMessage(
                            "unreachable: node 2 cannot compare and set word 0 of 1:1: it needs node 3, which does not answer");
        }
    }

    @Test
    void aPointerToALostObjectCanBeSwappedOut() {
        try (Cluster cluster = Cluster.start(SIM)) {
            Handle top = cluster.node(1).allocate().send(2);
            Handle doomed = cluster.node(3).allocate().send(2);
            top.set(0, doomed);
            cluster.faults().exclude(3);
            assertThat(top.compareAndSetSlot(0, doomed, null)).isTrue();
            assertThat(top.get(0)).isEmpty();
        }
    }

    @ParameterizedTest
    @EnumSource
    void bytesAreTheMemoryOfTheWords(Transport transport) {
        try (Cluster cluster = Cluster.start(ClusterConfig.of(2).withTransport(transport))) {
            byte[] model = new byte[45];
            Handle home = cluster.node(1).allocate(0, model.length);
            List<Handle> holders = List.of(home, home.send(2));
            Random random = new Random(1);
            for (int i = 0; i < 60; i++) {
                int offset = random.nextInt(model.length + 1);
                byte[] bytes = new byte[random.nextInt(model.length - offset + 1)];
                random.nextBytes(bytes);
                holders.get(i % 2).writeBytes(offset, bytes);
                System.arraycopy(bytes, 0, model, offset, bytes.length);
                int from = random.nextInt(model.length + 1);
                assertThat(holders.get(i / 2 % 2).readBytes(from, model.length - from))
                        .isEqualTo(Arrays.copyOfRange(model, from, model.length));
                assertThat((byte) holders.get(1).read(2)).isEqualTo(model[16]);
            }
            byte[] most = new byte[1 << 20];
            random.nextBytes(most);
            Handle large = cluster.node(1).allocate(0, most.length + 1).send(2);
            large.writeBytes(1, most);
            assertThat(Arrays.mismatch(large.readBytes(1, most.length), most)).isNegative();
            assertThat(cluster.check().ok()).isTrue();
        }
    }

    @Test
    void whatIsOutOfRangeIsNamedAndChangesNothing() {
        try (Cluster cluster = Cluster.start(SIM)) {
            Handle home = cluster.node(1).allocate(1, 5);
            for (Handle handle : List.of(home, home.send(2))) {
                String cannot = "node " + handle.node() + " cannot ";
                assertThatThrownBy(() -> handle.writeBytes(3, new byte[] {1, 2, 3}))
                        .isInstanceOf(IndexOutOfBoundsException.class)
                        .hasMessage(cannot + "write 3 bytes at offset 3 of 1:1: it has 5 bytes");
                assertThatThrownBy(() -> handle.getAndAdd(1, 1))
                        .hasMessage(cannot + "add to word 1 of 1:1: it has 1 word");
                assertThatThrownBy(() -> handle.compareAndSetSlot(1, null, handle))
                        .hasMessageEndingWith("it has 1 slot");
                assertThatThrownBy(() -> handle.compareAndSet(-1, 0, 1)).hasMessageContaining("word -1 of 1:1");
                assertThatThrownBy(() -> handle.readBytes(Integer.MAX_VALUE, 2))
                        .isInstanceOf(IndexOutOfBoundsException.class);
                assertThatThrownBy(() -> handle.readBytes(0, 2 << 20)).hasMessageContaining("at most 1048576 bytes");
            }
            assertThatThrownBy(() -> home.compareAndSetSlot(0, cluster.node(2).allocate(), home))
                    .hasMessageContaining("node 1 does not hold");
            assertThat(home.read()).isZero();
            assertThat(home.get(0)).isEmpty();
            assertThat(cluster.check().ok()).isTrue();
        }
    }
}
