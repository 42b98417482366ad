package example;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Fate;
import dev.backchain.cluster.Faults;
import dev.backchain.cluster.Handle;
import dev.backchain.junit.Conditions;
import dev.backchain.junit.Scenarios;
import dev.backchain.junit.WithCluster;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

class CycleTest {
    @Test
    @WithCluster(nodes = 2)
    void aCycleOverTwoNodesDies(Cluster cluster, Conditions conditions) {
        try (Handle a = cluster.node(1).allocate();
                Handle b = cluster.node(2).allocate();
                Handle bOn1 = b.send(1)) {
            a.set(0, bOn1);
            bOn1.set(0, a);
        }
        await().until(conditions.liveObjects(0));
    }

    @Test
    @WithCluster(nodes = 2, transport = "sim")
    void silenceFreesNothing(Cluster cluster, Faults faults, Conditions conditions) {
        Handle onNode2;
        try (Handle a = cluster.node(1).allocate()) {
            onNode2 = a.send(2);
        }
        faults.crash(2);
        cluster.sleep(Duration.ofHours(1));
        assertEquals(Fate.LIVE, cluster.fate(onNode2.id()));
        faults.exclude(2);
        await().until(conditions.freed(onNode2.id()));
    }

    @TestFactory
    Stream<DynamicTest> scenarios() {
        return Scenarios.in(Path.of("src/test/scenarios"));
    }
}
