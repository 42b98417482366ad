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

    /** Internal. Whether a search that has seen this block may yet declare it garbage, without looking again. */
    default boolean isUnderSearch(int ref) {
        return false;
    }

    /** Internal. The word that the collector wants to go along with this object when it moves. */
    default long wordToCarry(int ref) {
        return 0;
    }

    /** Internal. A proxy has become its object, with the word that came along; or an object a proxy, with 0. */
    default void relocated(int ref, long carriedWord) {}

    /** Internal. Starts what has been put off, and returns whether there is work left. */
    default boolean hurryIfBusy() {
        return false;
    }

    /** Whether this node's program may store {@code target} into {@code source}, or with 0 bind it to a name. */
    default boolean admits(int source, int target) {
        return true;
    }
}
