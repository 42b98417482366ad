package dev.backchain.view.report;

import dev.backchain.protocol.wire.Counters;
import dev.backchain.protocol.wire.HeapPage;
import dev.backchain.runtime.client.Fault;
import java.util.List;

/**
 * One thing that a report can show.
 *
 * @param line the scenario's line that was being played, or 0
 */
record RecordedEvent(long nanos, int line, What what) {
    sealed interface What {}

    /** The line is about to be played, with the numbers of its loops put into the text. */
    record Begun(String text) implements What {}

    /** The program has ended, and what follows is the last settling. */
    record Ended() implements What {}

    record Broken(Fault fault) implements What {}

    record Sent(Letter letter, List<MessageCatalog.Summary> messages) implements What {}

    /**
     * One node's state.
     *
     * @param handled the frames that it has handled since its last look
     * @param dead in the whole cluster, freed or not, by the checker's count; -1 if not counted
     */
    record Look(int life, HeapPage heap, Counters counters, List<Letter> handled, long dead) implements What {}

    /** Names one frame. */
    record Letter(int from, int to, long sequence) {}
}
