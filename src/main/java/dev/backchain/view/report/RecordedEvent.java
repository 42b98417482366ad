package dev.backchain.view.report;

import dev.backchain.check.Finding;
import dev.backchain.protocol.wire.Counters;
import dev.backchain.protocol.wire.HeapPage;
import dev.backchain.runtime.client.Fault;
import java.util.List;

/**
 * One thing that a report can show.
 *
 * @param line the scenario's line that was being played, or 0
 */
record RecordedEvent(long nanos, int line, Detail detail) {
    sealed interface Detail {}

    /** A line is about to be played. Loop counters are filled into the text. */
    record StatementStarted(String text) implements Detail {}

    /** The program has ended, and what follows is the last settling. */
    record Ended() implements Detail {}

    record FaultInjected(Fault fault) implements Detail {}

    /** The checker has found a promise broken. */
    record Found(Finding finding) implements Detail {}

    /** A statement has failed, or an expectation is false. */
    record StatementFailed(String text) implements Detail {}

    record Sent(FrameId frame, List<MessageCatalog.Summary> messages) implements Detail {}

    /**
     * One node's state.
     *
     * @param handled the frames that it has handled since its last snapshot
     * @param dead how many objects have died in the whole cluster, freed or not; -1 if the checker has not counted
     *     them
     */
    record Snapshot(int life, HeapPage heap, Counters counters, List<FrameId> handled, long dead) implements Detail {}

    /** Names one frame. */
    record FrameId(int from, int to, long sequence) {}
}
