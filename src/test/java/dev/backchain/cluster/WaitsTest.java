package dev.backchain.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What waits for a silent node is bounded, and holds up nothing else. */
class WaitsTest {
    private static final int LIMIT = 32_768;

    private final Cluster cluster = Cluster.start(ClusterConfig.of(4).withTransport(Transport.SIM));

    @AfterEach
    void theCheckerAgrees() {
        try (cluster) {
            assertThat(cluster.check().faults()).isEmpty();
        }
    }

    /** Starts more than may wait: none fails before the limit, and all past it have failed when their call returns. */
    private void flood(IntFunction<Pending<?>> operation) {
        List<Pending<?>> all = new ArrayList<>();
        for (int i = 0; i < LIMIT + 50; i++) {
            all.add(operation.apply(i));
            assertThat(all.get(i).isDone()).isEqualTo(i >= LIMIT);
        }
        assertThat(all.subList(0, LIMIT)).noneMatch(Pending::isDone);
        all.subList(LIMIT, all.size())
                .forEach(late -> assertThatThrownBy(late::await)
                        .hasMessageEndingWith(": it needs node 3, which does not answer"));
    }

    private void assertPrompt(Supplier<Pending<?>> operation) {
        long before = cluster.controller().simulator().orElseThrow().nowNanos();
        operation.get().await();
        assertThat(cluster.controller().simulator().orElseThrow().nowNanos() - before)
                .isLessThan(250_000_000);
    }

    @ParameterizedTest
    @ValueSource(strings = {"write", "set", "send", "lookup"})
    void operationsPastTheLimitFailAtOnceAndOthersGoOn(String kind) {
        Handle own = cluster.node(1).allocate();
        Handle near = cluster.node(2).allocate().send(1);
        Handle far = cluster.node(3).allocate().send(1);
        near.bind("near");
        cluster.settle();
        cluster.faults().crash(3);
        flood(i -> switch (kind) {
            case "write" -> far.writeAsync(0, i);
            case "set" -> far.setAsync(0, own);
            case "send" -> own.sendAsync(3);
            default -> cluster.node(1).lookupAsync("missing" + i);
        });
        assertPrompt(() -> own.readAsync(0));
        assertPrompt(() -> near.writeAsync(0, 1));
        assertPrompt(() -> cluster.node(1).lookupAsync("near"));
        assertPrompt(() -> own.bindAsync("own"));
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void storesThatWaitForACrashedReaderLeaveTheirHomeOpen(int writer) {
        List<Handle> stuck = IntStream.range(0, 10)
                .mapToObj(i -> cluster.node(2).allocate().send(writer))
                .toList();
        Handle other = cluster.node(2).allocate().send(writer);
        stuck.forEach(object -> object.send(3).read());
        cluster.faults().crash(3);
        flood(i -> stuck.get(i % stuck.size()).writeAsync(0, i));
        assertPrompt(() -> other.writeAsync(0, 1));
        assertPrompt(() -> stuck.get(0).readAsync(0));
        cluster.faults().exclude(3);
        cluster.settle();
        assertThat(stuck.get((LIMIT - 1) % stuck.size()).read()).isEqualTo(LIMIT - 1);
    }

    @Test
    void referencesToACrashedHomeAreHandedOnOnlyUpToTheLimit() {
        cluster.controller().faults().setWindow(16);
        Handle far = cluster.node(3).allocate().send(1);
        Handle own = cluster.node(1).allocate();
        cluster.faults().crash(3);
        IntStream.range(0, 17).forEach(i -> far.send(2));
        cluster.sleep(Duration.ofSeconds(2));
        assertThatThrownBy(() -> far.send(2)).hasMessageContaining("node 3");
        assertPrompt(() -> own.sendAsync(2));
    }

    @Test
    void aPipelineFarLongerThanTheLimitNeverFailsWhileAllAnswer() {
        cluster.controller().faults().setWindow(16);
        Handle far = cluster.node(2).allocate().send(1);
        IntStream.rangeClosed(1, 1000)
                .mapToObj(value -> far.writeAsync(0, value))
                .toList()
                .forEach(Pending::await);
        assertThat(far.read()).isEqualTo(1000);
    }

    @ParameterizedTest
    @ValueSource(strings = {"allocate", "send", "get", "lookup", "past the window"})
    void anInterruptedCallLeavesNoRoot(String kind) {
        try (Handle object = cluster.node(1).allocate()) {
            object.set(0, object);
            object.bind("p");
            cluster.controller().faults().setWindow(1);
            Thread.currentThread().interrupt();
            assertThatThrownBy(() -> {
                        switch (kind) {
                            case "allocate" -> cluster.node(1).allocate();
                            case "send" -> object.send(2);
                            case "get" -> object.get(0);
                            case "lookup" -> cluster.node(2).lookup("p");
                            default -> {
                                object.readAsync(0);
                                object.getAsync(0);
                            }
                        }
                    })
                    .hasMessageContaining("interrupted");
            assertThat(Thread.interrupted()).isTrue();
        }
        cluster.settle();
        cluster.node(1).unbind("p");
        cluster.settle();
        assertThat(cluster.stats().live()).isZero();
    }
}
