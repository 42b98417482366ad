package dev.backchain.runtime.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.Pending;
import dev.backchain.config.ClusterConfig;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.ObjectOperation;
import dev.backchain.protocol.operation.TaggedOperation;
import dev.backchain.protocol.wire.Query;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class BackpressureTest {
    private static final int MOST_PINS = 140_000;
    private static final int CLIENT_WINDOW = 1 << 15;

    /** The client here has no window, and the peer never acknowledges anything. */
    @Test
    void aNodePilesUpOnlySoMuchForAStalledPeerAndThenRefuses() throws Exception {
        int sends = 1 << 18;
        try (TestNode node = new TestNode(ClusterConfig.of(3).withSilence(Duration.ofMillis(200)), 60_000);
                TestPeer client = new TestPeer(node).as(0)) {
            Records operations = new TaggedOperation(0, new ObjectOperation.Allocate(2, 8)).writeTo(new Records());
            for (int tag = 1; tag <= sends; tag++) {
                new TaggedOperation(tag, new ObjectOperation.Send(1, TestNode.PEER)).writeTo(operations);
            }
            client.submit(operations);

            assertThat(client.result(sends).kind()).isEqualTo(Status.UNREACHABLE.code());
            assertThat(client.ask(Query.newBuilder().setCounters(false))
                            .getCounters()
                            .getPins())
                    .isBetween(1L, (long) MOST_PINS);
            node.assertServesNewcomers();
        }
    }

    @Test
    void aLinkThatStallsForLessThanTheSilenceStopsTheProgramAndLosesNothing() {
        int writes = CLIENT_WINDOW + 5_000;
        try (Cluster cluster = Cluster.start(ClusterConfig.of(2)
                        .withChecker(false)
                        .withSilence(Duration.ofMinutes(1))
                        .withOperationTimeout(Duration.ofMinutes(1)));
                Handle object = cluster.node(2).allocate();
                Handle remote = object.send(1)) {
            cluster.settle();
            cluster.faults().hold(1, 2);
            AtomicInteger started = new AtomicInteger();
            CompletableFuture<Void> program = CompletableFuture.runAsync(() -> {
                List<Pending<Void>> pending = new ArrayList<>();
                for (int value = 1; value <= writes; value++) {
                    pending.add(remote.writeAsync(0, value));
                    started.set(value);
                }
                pending.forEach(Pending::await);
            });

            await().atMost(Duration.ofMinutes(1))
                    .during(Duration.ofMillis(200))
                    .until(() -> started.get() == CLIENT_WINDOW);
            assertThat(program).isNotDone();

            cluster.faults().resume(1, 2);
            program.join();
            assertThat(object.read()).isEqualTo(writes);
        }
    }
}
