package dev.backchain.gc.marksweep;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.MessageKind;
import dev.backchain.protocol.RecordReader;
import java.util.List;

/**
 * The messages of this collector, and their layouts. A round's id holds its number, and in the low bits its leader's
 * life.
 */
sealed interface MarkMessage {
    enum Kind implements MessageKind {
        COLLECT("Please start a round of marking."),
        POSTPONED("There can be no round now; I will start one later."),
        STOP("Get ready for a round of marking."),
        STOPPED("I am ready."),
        GO("All are ready: mark from your roots."),
        MARK("A root reaches my proxy for @: mark it."),
        MARKED("I have marked all that you asked for."),
        SWEEP("Marking is over: free what is not marked."),
        GIVE_UP("The round is given up: keep everything."),
        PING("Are you there?");

        static final List<Kind> ALL = List.of(values());

        private final String saying;

        Kind(String saying) {
            this.saying = saying;
        }

        @Override
        public String saying() {
            return saying;
        }
    }

    Kind kind();

    long[] words();

    default void sendTo(CollectorContext context, int life) {
        context.send(life, kind(), words());
    }

    /** A message that belongs to no round: COLLECT, POSTPONED, or a PING, which is only there to be acknowledged. */
    record Signal(Kind kind) implements MarkMessage {
        @Override
        public long[] words() {
            return new long[kind == Kind.PING ? 1 : 0];
        }
    }

    /** A node without weak references sends only the round. */
    record Stopped(long round, boolean hasWeakLinks) implements MarkMessage {
        static Stopped read(RecordReader record) {
            return new Stopped(record.word(0), record.count() > 1);
        }

        @Override
        public Kind kind() {
            return Kind.STOPPED;
        }

        @Override
        public long[] words() {
            return hasWeakLinks ? new long[] {round, 1} : new long[] {round};
        }
    }

    /** A message that only names its round: GO or GIVE_UP. */
    record RoundSignal(Kind kind, long round) implements MarkMessage {
        static RoundSignal read(Kind kind, RecordReader record) {
            return new RoundSignal(kind, record.word(0));
        }

        @Override
        public long[] words() {
            return new long[] {round};
        }
    }

    record Stop(long round, long view) implements MarkMessage {
        static Stop read(RecordReader record) {
            return new Stop(record.word(0), record.word(1));
        }

        @Override
        public Kind kind() {
            return Kind.STOP;
        }

        @Override
        public long[] words() {
            return new long[] {round, view};
        }
    }

    record Mark(long objectId, long round) implements MarkMessage {
        static Mark read(RecordReader record) {
            return new Mark(record.word(0), record.word(1));
        }

        @Override
        public Kind kind() {
            return Kind.MARK;
        }

        @Override
        public long[] words() {
            return new long[] {objectId, round};
        }
    }

    record StartSweep(long round, long blocksMarkedInCluster) implements MarkMessage {
        static StartSweep read(RecordReader record) {
            return new StartSweep(record.word(0), record.word(1));
        }

        @Override
        public Kind kind() {
            return Kind.SWEEP;
        }

        @Override
        public long[] words() {
            return new long[] {round, blocksMarkedInCluster};
        }
    }
}
