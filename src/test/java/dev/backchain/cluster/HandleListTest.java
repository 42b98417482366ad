package dev.backchain.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Whether a program has looked into the result of a bulk call must make no difference to it. */
class HandleListTest {
    private static final ClusterConfig SIM = ClusterConfig.of(3).withTransport(Transport.SIM);
    private static final int MANY = 2 * BulkCall.MAX_BATCH_SIZE + 7;

    private final Cluster cluster = Cluster.start(SIM);

    @AfterEach
    void stop() {
        cluster.close();
    }

    @Test
    void anUnreadListIsSentAndClosedWhole() {
        List<Handle> made = cluster.node(1).allocateAll(MANY, 0, 8);
        List<Handle> near = cluster.node(1).sendAll(made, 2);
        cluster.node(1).closeAll(made);
        List<Handle> far = cluster.node(2).sendAll(near, 3);
        cluster.node(2).closeAll(near);
        assertLive(MANY);
        assertThat(far).hasSize(MANY);
        assertThat(far.stream().map(Handle::id))
                .isEqualTo(made.stream().map(Handle::id).toList());
        assertThat(far.get(MANY - 1).read()).isZero();
        cluster.node(3).closeAll(far);
        assertLive(0);
    }

    @Test
    void aListThatWasClosedUnreadHoldsClosedHandlesAndClosesNothingTwice() {
        List<Handle> made = cluster.node(1).allocateAll(5, 0, 8);
        cluster.node(1).closeAll(made);
        cluster.settle();
        List<Handle> heirs = cluster.node(1).allocateAll(5, 0, 8);
        cluster.node(1).closeAll(made);
        made.forEach(Handle::close);
        assertThatThrownBy(() -> made.get(4).read()).hasMessageEndingWith("is closed");
        assertLive(heirs.size());
    }

    @Test
    void aListThatWasClosedUnreadCannotBeSent() {
        List<Handle> made = cluster.node(1).allocateAll(5, 0, 8);
        cluster.node(1).closeAll(made);
        assertThatThrownBy(() -> cluster.node(1).sendAll(made, 2)).hasMessageEndingWith("is closed");
        assertLive(0);
    }

    @Test
    void onlyItsHolderTakesAnUnreadList() {
        assertThatThrownBy(() -> cluster.node(1).closeAll(cluster.node(2).allocateAll(2, 0, 8)))
                .hasMessageContaining("node 1 does not hold the handle 2:1");
        assertThatThrownBy(() -> cluster.node(1).sendAll(cluster.node(3).allocateAll(2, 0, 8), 2))
                .hasMessageContaining("node 1 does not hold the handle 3:1");
        try (Cluster other = Cluster.start(SIM)) {
            assertThatThrownBy(() -> cluster.node(1).closeAll(other.node(1).allocateAll(2, 0, 8)))
                    .hasMessageContaining("another Cluster");
        }
        assertLive(4);
    }

    @Test
    void aProgramMayChangeTheList() {
        List<Handle> made = cluster.node(1).allocateAll(10, 0, 8);
        Handle kept = made.remove(3);
        made.add(cluster.node(1).allocate());
        made.subList(0, 2).clear();
        List<Handle> copy = new ArrayList<>(made);
        Collections.shuffle(made, new Random(1));
        assertThat(made).hasSize(8).containsExactlyInAnyOrderElementsOf(copy).doesNotContain(kept);
        assertThat(cluster.node(1).sendAll(made, 1).stream().map(Handle::id))
                .isEqualTo(made.stream().map(Handle::id).toList());
        assertLive(11);
    }

    @Test
    void closesOnlyWhatIsStillInTheList() {
        List<Handle> made = cluster.node(1).allocateAll(10, 0, 8);
        Handle kept = made.remove(3);
        cluster.node(1).closeAll(made);
        assertLive(1);
        assertThat(kept.read()).isZero();
    }

    @Test
    void theIdsOutlastTheCluster() {
        List<Handle> made = cluster.node(1).allocateAll(3, 0, 8);
        cluster.close();
        assertThat(made.get(2).id()).hasToString("1:3");
    }

    private void assertLive(int objects) {
        assertThat(cluster.check().ok()).isTrue();
        assertThat(cluster.stats().live()).isEqualTo(objects);
    }
}
