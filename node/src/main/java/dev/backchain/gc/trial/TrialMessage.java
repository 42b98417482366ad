package dev.backchain.gc.trial;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.MessageKind;
import dev.backchain.protocol.RecordReader;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;

/** The messages of this collector, and their layouts. Each names its trace by a {@link TraceId}. */
sealed interface TrialMessage {
    enum Kind implements MessageKind {
        RED("My proxy for @ is red: discount it, and paint on from there."),
        GREEN("My proxy for @ is live after all, and so is all that it reaches."),
        PAINTED("I have painted all that you asked for."),
        SCAN("Paint green whatever has a reference from outside the red, or has been used."),
        SCANNED("I am done, and so are the nodes that I set to work."),
        STALLED("This trace waits for a silent node."),
        GIVE_WAY("This trace has met a senior one: stop painting."),
        CANCEL("The trace has given way: take your suspects back."),
        FINISH("The trace is over: whatever is still red is garbage.");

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

    long trace();

    long[] words();

    default void sendTo(CollectorContext context, int life) {
        context.send(life, kind(), words());
    }

    static TrialMessage read(RecordReader record) {
        Kind kind = MessageKind.of(record, Kind.ALL);
        return switch (kind) {
            case RED -> new Red(record.word(0), record.word(1), record.word(2));
            case GREEN -> new Green(record.word(0), record.word(1));
            case PAINTED -> new Painted(record.word(0), record.word(1), Progress.read(record, 2));
            case SCANNED -> new Scanned(record.word(0), Progress.read(record, 1));
            case FINISH -> new Finish(record.word(0), record.word(1) != 0);
            case SCAN, STALLED, GIVE_WAY, CANCEL -> new Signal(kind, record.word(0));
        };
    }

    record Red(long objectId, long trace, long view) implements TrialMessage {
        @Override
        public Kind kind() {
            return Kind.RED;
        }

        @Override
        public long[] words() {
            return new long[] {objectId, trace, view};
        }
    }

    record Green(long objectId, long trace) implements TrialMessage {
        @Override
        public Kind kind() {
            return Kind.GREEN;
        }

        @Override
        public long[] words() {
            return new long[] {objectId, trace};
        }
    }

    /** Answers so many RED and GREEN messages. */
    record Painted(long trace, long answers, Progress progress) implements TrialMessage {
        @Override
        public Kind kind() {
            return Kind.PAINTED;
        }

        @Override
        public long[] words() {
            return progress.wordsAfter(trace, answers);
        }
    }

    record Scanned(long trace, Progress progress) implements TrialMessage {
        @Override
        public Kind kind() {
            return Kind.SCANNED;
        }

        @Override
        public long[] words() {
            return progress.wordsAfter(trace);
        }
    }

    record Finish(long trace, boolean anyRed) implements TrialMessage {
        @Override
        public Kind kind() {
            return Kind.FINISH;
        }

        @Override
        public long[] words() {
            return new long[] {trace, anyRed ? 1 : 0};
        }
    }

    /** A message that only names its trace: SCAN, STALLED, GIVE_WAY or CANCEL. */
    record Signal(Kind kind, long trace) implements TrialMessage {
        @Override
        public long[] words() {
            return new long[] {trace};
        }
    }

    /** The end of an answer: how many blocks were painted, whether a node gave way, and the lives that have joined. */
    record Progress(long red, long green, boolean gaveWay, IntList joined) {
        static final Progress NONE = new Progress(0, 0, false, IntList.of());

        private static Progress read(RecordReader record, int first) {
            IntList joined = new IntArrayList();
            for (int i = first + 3; i < record.count(); i++) {
                joined.add(record.number(i));
            }
            return new Progress(record.word(first), record.word(first + 1), record.word(first + 2) != 0, joined);
        }

        private long[] wordsAfter(long... leading) {
            LongArrayList words = new LongArrayList(leading);
            words.add(red);
            words.add(green);
            words.add(gaveWay ? 1 : 0);
            joined.forEach((int life) -> words.add(life));
            return words.toLongArray();
        }
    }
}
