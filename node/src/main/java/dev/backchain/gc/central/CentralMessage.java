package dev.backchain.gc.central;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.MessageKind;
import dev.backchain.protocol.RecordReader;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.Arrays;
import java.util.List;

/**
 * The messages of this collector, and their layouts. Each node numbers its reports, and the service numbers its rounds.
 */
sealed interface CentralMessage {
    enum Kind implements MessageKind {
        PATHS("No root of mine reaches @. These nodes hold it, and this is where it leads."),
        UNCHANGED("This part is as in my last report."),
        REPORTED("That is my whole report."),
        TAKEN("Your report has replaced your last one."),
        WITHDRAWN("I report to another node now."),
        CONFIRM("Some of your report looks dead. What has been used since?"),
        USED("The program has used @ since my report."),
        CONFIRMED("The rest of my report still holds."),
        DEAD("No root on any node reaches @.");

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

    /** Sends a message that is answered. See {@link CollectorContext#ask}. */
    default void ask(CollectorContext context, int life) {
        context.ask(life, kind(), words());
    }

    /** One vertex of a report. Its words are the id, the number of holders, the holders, and at least one target. */
    record Paths(long objectId, IntList holders, LongList targetIds) implements CentralMessage {
        private static final int FIRST_HOLDER = 2;

        static Paths read(RecordReader record) {
            if (record.number(1) >= record.count() - FIRST_HOLDER) {
                throw record.unknownKind();
            }
            int[] holders = new int[record.number(1)];
            long[] targetIds = new long[record.count() - FIRST_HOLDER - holders.length];
            Arrays.setAll(holders, i -> record.number(FIRST_HOLDER + i));
            Arrays.setAll(targetIds, i -> record.word(FIRST_HOLDER + holders.length + i));
            return new Paths(record.word(0), IntList.of(holders), LongList.of(targetIds));
        }

        @Override
        public Kind kind() {
            return Kind.PATHS;
        }

        @Override
        public long[] words() {
            LongList words = new LongArrayList(FIRST_HOLDER + holders.size() + targetIds.size());
            words.add(objectId);
            words.add(holders.size());
            holders.forEach((int life) -> words.add(life));
            words.addAll(targetIds);
            return words.toLongArray();
        }
    }

    /** Stands for so many consecutive {@link Paths} of the last report. */
    record Unchanged(int firstIndex, int count) implements CentralMessage {
        static Unchanged read(RecordReader record) {
            return new Unchanged(record.number(0), record.number(1));
        }

        @Override
        public Kind kind() {
            return Kind.UNCHANGED;
        }

        @Override
        public long[] words() {
            return new long[] {firstIndex, count};
        }
    }

    record Reported(long report) implements CentralMessage {
        static Reported read(RecordReader record) {
            return new Reported(record.word(0));
        }

        @Override
        public Kind kind() {
            return Kind.REPORTED;
        }

        @Override
        public long[] words() {
            return new long[] {report};
        }
    }

    /** The report is 0 if the service has dropped it for a newer one. */
    record Taken(long report) implements CentralMessage {
        static Taken read(RecordReader record) {
            return new Taken(record.word(0));
        }

        @Override
        public Kind kind() {
            return Kind.TAKEN;
        }

        @Override
        public long[] words() {
            return new long[] {report};
        }
    }

    record Withdrawn() implements CentralMessage {
        @Override
        public Kind kind() {
            return Kind.WITHDRAWN;
        }

        @Override
        public long[] words() {
            return new long[0];
        }
    }

    record Confirm(long round, long report) implements CentralMessage {
        static Confirm read(RecordReader record) {
            return new Confirm(record.word(0), record.word(1));
        }

        @Override
        public Kind kind() {
            return Kind.CONFIRM;
        }

        @Override
        public long[] words() {
            return new long[] {round, report};
        }
    }

    record Used(long objectId, long report) implements CentralMessage {
        static Used read(RecordReader record) {
            return new Used(record.word(0), record.word(1));
        }

        @Override
        public Kind kind() {
            return Kind.USED;
        }

        @Override
        public long[] words() {
            return new long[] {objectId, report};
        }
    }

    /** The report does not hold if the node has withdrawn it. */
    record Confirmed(long round, boolean reportHolds) implements CentralMessage {
        static Confirmed read(RecordReader record) {
            return new Confirmed(record.word(0), record.word(1) != 0);
        }

        @Override
        public Kind kind() {
            return Kind.CONFIRMED;
        }

        @Override
        public long[] words() {
            return new long[] {round, reportHolds ? 1 : 0};
        }
    }

    record Dead(long objectId) implements CentralMessage {
        static Dead read(RecordReader record) {
            return new Dead(record.word(0));
        }

        @Override
        public Kind kind() {
            return Kind.DEAD;
        }

        @Override
        public long[] words() {
            return new long[] {objectId};
        }
    }
}
