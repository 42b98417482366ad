package dev.backchain.collectors;

import static dev.backchain.ScenarioRuns.sim;
import static dev.backchain.collectors.Graphs.NONE;
import static dev.backchain.collectors.Graphs.build;
import static dev.backchain.collectors.Graphs.dropAtOnce;
import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.Stats;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Link;
import dev.backchain.config.Links;
import java.time.Duration;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The second promise at scale: cycles of any size and spread are freed, for messages in proportion to their pointers. */
class LargeCyclesTest {
    private static final int SIDE = 16;
    private static final int SIZE = SIDE * SIDE;

    enum Web {
        RING,
        REVERSED_RING,
        DOUBLY_LINKED,
        GRID,
        TANGLE;

        int target(int object, int slot) {
            int[] targets = switch (this) {
                case RING -> new int[] {(object + 1) % SIZE};
                case REVERSED_RING -> new int[] {(object + SIZE - 1) % SIZE};
                case DOUBLY_LINKED -> new int[] {object + 1, object - 1};
                case TANGLE -> new int[] {(object + 1) % SIZE, (7 * object + 3) % SIZE};
                case GRID ->
                    new int[] {
                        object % SIDE == SIDE - 1 ? NONE : object + 1,
                        object % SIDE == 0 ? NONE : object - 1,
                        object + SIDE,
                        object - SIDE
                    };
            };
            return slot < targets.length && targets[slot] >= 0 && targets[slot] < SIZE ? targets[slot] : NONE;
        }
    }

    private static List<Handle> rings(Cluster cluster, int size, int ringSize, IntUnaryOperator home) {
        return build(cluster, size, home, (at, slot) -> slot > 0 ? NONE : at - at % ringSize + (at + 1) % ringSize);
    }

    private static ClusterConfig distant(int nodes, int millis) {
        return sim(nodes).withLinks(Links.of(new Link(Duration.ofMillis(millis), Duration.ZERO, 0)));
    }

    @ParameterizedTest
    @EnumSource
    void eachPointerCostsAFewMessages(Web web) {
        long pointers = 0;
        for (int place = 0; place < 4 * SIZE; place++) {
            pointers += web.target(place / 4, place % 4) == NONE ? 0 : 1;
        }
        try (Cluster cluster = Cluster.start(sim(SIZE))) {
            List<Handle> objects = build(cluster, SIZE, object -> object + 1, web::target);
            Stats all = dropAtOnce(cluster, objects);
            assertThat(all.live()).isZero();
            assertThat(all.collectorMessages()).isLessThan(18 * pointers);
        }
        try (Cluster cluster = Cluster.start(sim(SIZE))) {
            List<Handle> objects = build(cluster, SIZE, object -> object + 1, web::target);
            Stats allButOne = dropAtOnce(cluster, objects.subList(1, SIZE));
            assertThat(allButOne.live()).isEqualTo(SIZE);
            assertThat(allButOne.collectorMessages()).isLessThan(40 * pointers);
            Stats last = dropAtOnce(cluster, objects.subList(0, 1));
            assertThat(last.live()).isZero();
            assertThat(last.collectorMessages() - allButOne.collectorMessages()).isLessThan(10 * pointers);
        }
    }

    @ParameterizedTest
    @CsvSource({"24, 100", "128, 20", "8, 5000"})
    void aRingOverDistantNodesIsFreed(int nodes, int millis) {
        try (Cluster cluster = Cluster.start(distant(nodes, millis).withOperationTimeout(Duration.ofMinutes(1)))) {
            rings(cluster, nodes, nodes, object -> object + 1).forEach(Handle::close);
            cluster.sleep(Duration.ofMillis(20L * nodes * millis));
            assertThat(cluster.stats().live()).isZero();
        }
    }

    @ParameterizedTest
    @CsvSource({"1", "3000"})
    void aLongPassKeepsNoSmallCycleWaiting(int handlesLeftOnTheLongRing) {
        try (Cluster cluster = Cluster.start(distant(4, 20))) {
            List<Handle> far = rings(cluster, 3000, 3000, object -> object % 2 == 0 ? 1 : 3);
            dropAtOnce(cluster, far.subList(handlesLeftOnTheLongRing, 3000));
            List<Handle> small = rings(cluster, 2, 2, object -> object + 1);
            far.subList(0, handlesLeftOnTheLongRing).forEach(Handle::close);
            cluster.sleep(Duration.ofMillis(100));
            small.forEach(Handle::close);
            cluster.sleep(Duration.ofSeconds(2));
            assertThat(cluster.stats().live()).isEqualTo(3000);
            cluster.settle();
            assertThat(cluster.stats().live()).isZero();
        }
    }

    @ParameterizedTest
    @CsvSource({"4", "100", "8000"})
    void manySuspectsThatDieTogetherNeedFewVisits(int ringSize) {
        try (Cluster cluster = Cluster.start(sim(4))) {
            Stats stats = dropAtOnce(cluster, rings(cluster, 8000, ringSize, object -> object % 4 + 1));
            assertThat(stats.live()).isZero();
            assertThat(stats.visited()).isLessThan(10 * 8000);
        }
    }

    @Test
    void aJointPassFreesNoneOfItsLiveSuspects() {
        try (Cluster cluster = Cluster.start(sim(4))) {
            List<Handle> objects = rings(cluster, 8000, 4, object -> object % 4 + 1);
            for (int kept = 7900; kept >= 0; kept -= 100) {
                objects.remove(kept);
            }
            assertThat(dropAtOnce(cluster, objects).live()).isEqualTo(80 * 4);
        }
    }
}
