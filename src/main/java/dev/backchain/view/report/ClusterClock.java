package dev.backchain.view.report;

import dev.backchain.runtime.client.Controller;
import java.util.function.LongSupplier;

/** The time since a cluster started. */
final class ClusterClock {
    private ClusterClock() {}

    /** A clock in nanoseconds, which are virtual under the simulator. */
    static LongSupplier of(Controller controller) {
        long originNanos = System.nanoTime();
        return controller
                .simulator()
                .<LongSupplier>map(simulator -> simulator::nowNanos)
                .orElse(() -> System.nanoTime() - originNanos);
    }
}
