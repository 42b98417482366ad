package dev.backchain.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.ScenarioRuns;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ScopeTest {
    private final Cluster cluster = Cluster.start(ClusterConfig.of(2).withTransport(Transport.SIM));

    @AfterEach
    void close() {
        cluster.close();
    }

    private long live() {
        cluster.settle();
        return cluster.stats().live();
    }

    @Test
    void closesWhatEveryKindOfCallHasBrought() {
        Handle before = cluster.node(1).allocate();
        try (Scope scope = cluster.scope()) {
            Handle object = cluster.node(1).allocateAsync(1, 8).await();
            before.set(0, object);
            before.get(0).orElseThrow().send(2);
            before.set(0, null);
            cluster.node(1).sendAll(cluster.node(1).allocateAll(200, 0, 0), 2).clear();
            cluster.spawn(() -> cluster.node(2).allocate()).await();
            assertThat(live()).isEqualTo(203);
        }
        assertThat(live()).isEqualTo(1);
    }

    @Test
    void aKeptHandlePassesToTheScopeAround() {
        try (Scope outer = cluster.scope()) {
            try (Scope inner = cluster.scope()) {
                inner.keep(cluster.node(1).allocate());
                outer.keep(inner.keep(cluster.node(1).allocate()));
                cluster.node(1).allocate();
            }
            assertThat(live()).isEqualTo(2);
        }
        assertThat(live()).isEqualTo(1);
    }

    @Test
    void belongsToOneThread() {
        try (Scope scope = cluster.scope()) {
            Handle own = cluster.node(1).allocate();
            cluster.spawn(() -> cluster.node(1).allocate().node()).await();
            assertThatThrownBy(cluster.spawn(() -> scope.keep(own))::await)
                    .hasMessageContaining("belongs to the thread");
        }
        assertThat(live()).isEqualTo(1);
    }

    @Test
    void aCopyOutlivesItsOriginalAndIsCounted() {
        try (Cluster own = Cluster.start(ScenarioRuns.sim(2))) {
            Handle copy;
            try (Scope scope = own.scope()) {
                copy = scope.keep(own.node(1).allocate().send(2).copy());
                assertThat(own.stats().handles()).isEqualTo(3);
            }
            own.settle();
            assertThat(own.stats().handles()).isEqualTo(1);
            assertThat(copy.read()).isZero();
            copy.close();
            own.settle();
            assertThat(own.stats().live()).isZero();
        }
    }
}
