package dev.backchain.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.ScenarioRuns;
import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.runtime.client.Controller;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.sim.Simulator;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The checker judges each item of a bulk call as it judges a single call. */
class BulkCallsTest {
    /** The checker hears of the second store so many times, as if the node had lost it or made it twice. */
    private static List<String> faultsOfSetAll(int times) {
        ResolvedConfig blueprint = ResolvedConfig.of(ScenarioRuns.sim(2));
        AtomicInteger stores = new AtomicInteger();
        Controller controller = Controller.launch(
                blueprint,
                checker -> new Simulator(blueprint, (life, event, id, first, second) -> {
                    for (int left = event == Event.STORED && stores.incrementAndGet() == 2 ? times : 1;
                            left > 0;
                            left--) {
                        checker.observe(life, event, id, first, second);
                    }
                }));
        try (Cluster cluster = Cluster.over(controller)) {
            Handle far = cluster.node(2).allocate(3, 0).send(1);
            Handle target = cluster.node(1).allocate();
            far.get(0);
            cluster.node(1).setAll(Collections.nCopies(3, far), new int[] {0, 1, 2}, Collections.nCopies(3, target));
            return cluster.check().faults();
        }
    }

    @Test
    void aWriteToASlotThatWasReadBeforeIsNoFault() {
        assertThat(faultsOfSetAll(1)).isEmpty();
    }

    @Test
    void aLostWriteIsCaught() {
        assertThat(faultsOfSetAll(0)).containsExactly("a store into slot 1 of 2:1 returned before it took effect");
    }

    @Test
    void aRepeatedWriteIsCaught() {
        assertThat(faultsOfSetAll(2))
                .containsExactly("a store into slot 1 of 2:1 took effect twice, or was never made");
    }

    @Test
    void writesThatGaveUpOnACrashedHomeMayStillWait() {
        try (Cluster cluster = Cluster.start(ScenarioRuns.sim(2))) {
            Handle far = cluster.node(2).allocate(8000, 0).send(1);
            cluster.faults().crash(2);
            assertThatThrownBy(() -> cluster.node(1)
                            .setAll(
                                    Collections.nCopies(8000, far),
                                    IntStream.range(0, 8000).toArray(),
                                    Collections.nCopies(8000, null)))
                    .hasMessageStartingWith("unreachable: ");
            assertThat(cluster.check().faults()).isEmpty();
        }
    }
}
