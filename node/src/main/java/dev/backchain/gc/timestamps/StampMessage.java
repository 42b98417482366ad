package dev.backchain.gc.timestamps;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.MessageKind;
import dev.backchain.protocol.RecordReader;
import java.util.List;

/** The messages of this collector, and their layouts. {@link StampTable} says what a redo time is. */
sealed interface StampMessage {
    enum Kind implements MessageKind {
        STAMP("A root has reached my proxy for @ at this time."),
        STAMPED("I have taken your stamps."),
        TICK("I have begun a collection at this time, and wait for the threshold to reach it."),
        ASK_REDO("Catch up with this time, then say how old a stamp you have had to replace."),
        REDO("Since my last answer I have replaced no stamp older than this."),
        THRESHOLD("Every object with a stamp below this is garbage.");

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

    record Stamp(long objectId, long stamp) implements StampMessage {
        static Stamp read(RecordReader record) {
            return new Stamp(record.word(0), record.word(1));
        }

        @Override
        public Kind kind() {
            return Kind.STAMP;
        }

        @Override
        public long[] words() {
            return new long[] {objectId, stamp};
        }
    }

    /** Acknowledges so many stamps, and gives the oldest that the sender has replaced since its last {@link Redo}. */
    record Stamped(int stamps, long oldestReplaced) implements StampMessage {
        static Stamped read(RecordReader record) {
            return new Stamped(record.number(0), record.word(1));
        }

        @Override
        public Kind kind() {
            return Kind.STAMPED;
        }

        @Override
        public long[] words() {
            return new long[] {stamps, oldestReplaced};
        }
    }

    record Tick(long clock) implements StampMessage {
        static Tick read(RecordReader record) {
            return new Tick(record.word(0));
        }

        @Override
        public Kind kind() {
            return Kind.TICK;
        }

        @Override
        public long[] words() {
            return new long[] {clock};
        }
    }

    record AskRedo(long view, long wave, long clock) implements StampMessage {
        static AskRedo read(RecordReader record) {
            return new AskRedo(record.word(0), record.word(1), record.word(2));
        }

        @Override
        public Kind kind() {
            return Kind.ASK_REDO;
        }

        @Override
        public long[] words() {
            return new long[] {view, wave, clock};
        }
    }

    /** The visits are those of the sender's local collections since its last answer. */
    record Redo(long view, long wave, long redo, long clock, long visits) implements StampMessage {
        static Redo read(RecordReader record) {
            return new Redo(record.word(0), record.word(1), record.word(2), record.word(3), record.word(4));
        }

        @Override
        public Kind kind() {
            return Kind.REDO;
        }

        @Override
        public long[] words() {
            return new long[] {view, wave, redo, clock, visits};
        }
    }

    record Threshold(long threshold, long visitsInCluster) implements StampMessage {
        static Threshold read(RecordReader record) {
            return new Threshold(record.word(0), record.word(1));
        }

        @Override
        public Kind kind() {
            return Kind.THRESHOLD;
        }

        @Override
        public long[] words() {
            return new long[] {threshold, visitsInCluster};
        }
    }
}
