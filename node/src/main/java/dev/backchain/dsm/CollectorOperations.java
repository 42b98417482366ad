package dev.backchain.dsm;

import dev.backchain.protocol.Status;
import java.util.function.Consumer;

/** The operations that a program asks of the collector, which this package does not know. */
public interface CollectorOperations {
    /** Searches backward from one object alone, recording each step. */
    default void search(int ref, Consumer<Status> done) {
        done.accept(Status.REFUSED);
    }
}
