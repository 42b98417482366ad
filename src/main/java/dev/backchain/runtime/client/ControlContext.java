package dev.backchain.runtime.client;

import dev.backchain.check.Checker;
import dev.backchain.check.FaultHistory;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.Report;
import dev.backchain.runtime.host.Backend;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.sim.Simulator;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What all parts of a {@link Controller} work with. They reach the nodes through the cluster's first client. */
record ControlContext(
        ResolvedConfig config,
        Backend backend,
        Client client,
        @Nullable Checker checker) {
    NodeStates nodeStates() {
        return client.nodeStates();
    }

    Optional<Simulator> simulator() {
        return backend instanceof Simulator simulator ? Optional.of(simulator) : Optional.empty();
    }

    /** Returns the reports by node. In a shared cluster, a node that does not answer in time is left out. */
    Map<Integer, Report> ask(Query.Builder query, int... nodes) {
        return backend.isShared()
                ? client.queries().poll(query, Controller.PATIENCE_NANOS, nodes)
                : client.queries().ask(query, nodes);
    }

    /** Does nothing if the cluster runs without a checker. */
    void tellChecker(Consumer<Checker> action) {
        if (checker != null) {
            action.accept(checker);
        }
    }

    /** The checker must know of every fault, to decide which errors a fault explains. */
    void recordFault(Consumer<FaultHistory> entry) {
        if (checker != null) {
            entry.accept(checker.faultHistory());
        }
    }
}
