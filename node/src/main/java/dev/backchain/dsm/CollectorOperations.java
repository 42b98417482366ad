package dev.backchain.dsm;

import dev.backchain.protocol.Status;
import java.util.function.Consumer;

/** Internal. The operations that a program asks of the collector, which this package does not know. */
public interface CollectorOperations {
    /** Searches backward from one object alone, recording each step. */
    default void search(int ref, Consumer<Status> done) {
        done.accept(Status.REFUSED);
    }

    /** A call level begins. */
    default void enter() {}

    /** How many call levels it keeps open. */
    default int callLevels() {
        return 0;
    }

    /** A call level ends. */
    default void leave(Consumer<Status> done) {
        done.accept(Status.OK);
    }

    /** Whether this node's program may store {@code target} into {@code source}, or with 0 bind it to a name. */
    default boolean admits(int source, int target) {
        return true;
    }
}
