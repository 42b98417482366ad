package dev.backchain.gc;

import dev.backchain.dsm.CollectorOperations;
import dev.backchain.heap.HeapListener;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.wire.HeapPage;
import dev.backchain.protocol.wire.SearchStep;
import java.util.List;
import java.util.function.Supplier;

/**
 * Decides what to free on one node. It hears of each change to that node's heap, talks to the collectors of other
 * nodes through records, and works in bounded steps between operations. All calls come from one thread.
 */
public interface Collector extends HeapListener, CollectorOperations {
    /** Does about {@code budget} units of work, a unit being one object or slot; returns whether there was any. */
    boolean step(int budget);

    /** Whether it has no work and has put none off. Waiting for a record is quiet, since a silent peer may never send it. */
    boolean isQuiet();

    /** When to call {@link #step} again if nothing else happens. */
    default long wakeAtNanos() {
        return Long.MAX_VALUE;
    }

    /** Somebody waits for memory or for quiet: start what has been put off. */
    default void hurry() {}

    /** Takes a record that a collector has sent with {@link CollectorContext#send}. */
    default void receive(int from, RecordReader record) {
        throw record.unknownKind();
    }

    /** A peer has fallen silent, been heard again, or been excluded. */
    default void peersChanged() {}

    /** Entries in tables of its own, which a settled node should not have. */
    default long tableEntries() {
        return 0;
    }

    /** A few short lines that the report shows for this node. It must change nothing. */
    default List<String> state() {
        return List.of();
    }

    /** A few words that the report shows for this block, or none. It must change nothing. */
    default String stateOf(int ref) {
        return "";
    }

    /** Internal. Lets somebody look at the heap, with its slots holding what the program stored. */
    default <T> T inspect(Supplier<T> look) {
        return look.get();
    }

    /** Internal. Adds what it knows to a page that shows the heap: tables, ranks, and how searches ended. */
    default void describe(HeapPage.Builder page) {}

    /** Internal. Under ranks, a block that is neither supported nor a suspect, or 0. May walk the whole heap. */
    default int unsupported() {
        return 0;
    }

    /** Internal. The steps of the last {@link #search} on this node, which are then forgotten. */
    default List<SearchStep> takeSteps() {
        return List.of();
    }
}
