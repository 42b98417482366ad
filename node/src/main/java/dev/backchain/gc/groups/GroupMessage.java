package dev.backchain.gc.groups;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.MessageKind;
import dev.backchain.protocol.RecordReader;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.util.List;
import java.util.stream.LongStream;

/** The messages of this collector, and their layouts. A group's id holds a number, and in its low half its leader's life. */
final class GroupMessage {
    enum Kind implements MessageKind {
        /** The level. */
        REQUEST("Please form a group of this level."),
        /** See {@link Join}. */
        JOIN("These nodes form a group."),
        /** The group. */
        JOINED("I have joined."),
        /** The group. */
        GO("Mark hard what your roots and the nodes outside the group reach, and what the program has used."),
        /** The id, and the group. */
        HARDEN("My proxy for @ is hard: mark on from there."),
        /** The {@code TerminationDetector}'s acknowledgement, whose first word is the group. */
        HARDENED("I have marked all that you asked for."),
        /** The group, and that member's life. */
        STALLED("I cannot reach this member."),
        /** The group. */
        CANCEL("The group is dissolved: keep everything."),
        /** The group, and how many objects were marked in it. */
        SWEEP("The marks are stable: whatever is still soft is garbage.");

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

    private GroupMessage() {}

    static long groupId(long number, int leader) {
        return number << Integer.SIZE | leader;
    }

    static int leaderOf(long group) {
        return (int) group;
    }

    record Join(long group, int level, IntList members) {
        static Join read(RecordReader record) {
            IntList members = new IntArrayList();
            for (int i = 2; i < record.count(); i++) {
                members.add(record.number(i));
            }
            return new Join(record.word(0), record.number(1), members);
        }

        /** Whether it has every node of its level that this one can reach. */
        boolean isComplete(CollectorContext context) {
            return new IntOpenHashSet(members).containsAll(Levels.members(context, level));
        }

        long[] words() {
            return LongStream.concat(
                            LongStream.of(group, level), members.intStream().asLongStream())
                    .toArray();
        }
    }
}
