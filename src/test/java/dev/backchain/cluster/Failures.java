package dev.backchain.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** Assertions on how operations and clusters end. */
final class Failures {
    private Failures() {}

    static void assertFails(OperationException.Kind kind, ThrowingCallable call, String... reasons) {
        assertThatThrownBy(call).hasFieldOrPropertyWithValue("kind", kind).hasMessageContainingAll(reasons);
    }

    static void assertNoFaults(Cluster cluster) {
        assertThat(cluster.check().faults()).isEmpty();
    }

    /** For when every handle is closed and every name unbound. */
    static void assertNothingLeft(Cluster cluster) {
        assertNoFaults(cluster);
        assertThat(cluster.stats().nodes())
                .filteredOn(NodeStats::isRunning)
                .allMatch(node -> node.liveObjects() + node.usedBytes() + node.bookkeeping() == 0);
    }
}
