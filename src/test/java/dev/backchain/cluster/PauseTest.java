package dev.backchain.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.ScenarioRuns;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PauseTest {
    @ParameterizedTest
    @EnumSource
    void aPausedNodeKeepsWhatItHoldsAndGoesOnWhereItWas(Transport transport) {
        try (Cluster cluster = Cluster.start(ClusterConfig.of(2).withTransport(transport))) {
            Handle paused = cluster.node(2).allocate();
            Handle other = paused.send(1);
            cluster.faults().pause(2);
            Pending<Long> add = other.getAndAddAsync(0, 5);
            assertThatThrownBy(() -> add.await(Duration.ofMillis(100)))
                    .hasFieldOrPropertyWithValue("kind", OperationException.Kind.TIMED_OUT);
            cluster.faults().unpause(2);
            assertThat(add.await()).isZero();
            assertThat(paused.read()).isEqualTo(5);
            assertThat(cluster.check().ok()).isTrue();
        }
    }

    @Test
    void garbageAwayFromAPausedNodeIsFreed() {
        assertThat(ScenarioRuns.play("""
        1: new a
        2: new b
        set a.0 b
        set b.0 a
        pause 3
        drop a b
        check
        expect freed a b
        """).failures()).isEmpty();
    }

    @Test
    void aPausedHomeEndsNoLease() {
        assertThat(ScenarioRuns.play("""
        references leases
        lease 1m
        1: new x
        1: send x 2
        1: drop x
        pause 1
        wait 10m
        unpause 1
        wait 2m
        expect live x
        """).failures()).isEmpty();
    }

    @Test
    void onlyTheSimulatorSkewsClocks() {
        try (Cluster cluster = Cluster.start(ClusterConfig.of(1))) {
            assertThatThrownBy(() -> cluster.faults().skew(1, Duration.ofSeconds(1)))
                    .hasMessageContaining("only the sim transport");
        }
    }
}
