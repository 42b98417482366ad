package dev.backchain.gc.groups;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.TerminationDetector;
import dev.backchain.gc.groups.GroupMessage.Join;
import dev.backchain.gc.groups.GroupMessage.Kind;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;

/** Steers the marking of one group: it has all members join, and then mark in waves until one changes nothing. */
final class GroupLeader {
    final Join join;

    /** A member that had already joined has asked for this level again. */
    boolean isWantedAgain;

    private final CollectorContext context;
    private final IntSet notYetJoined;
    private int waves;
    private long marked;

    /** Asks every member, and keeps each in sight until the group is dissolved. */
    GroupLeader(CollectorContext context, Join join) {
        this.context = context;
        this.join = join;
        this.notYetJoined = new IntOpenHashSet(join.members());
        context.countPass();
        long[] words = join.words();
        join.members().forEach((int life) -> context.ask(life, Kind.JOIN, words));
    }

    /** Whether this life is going to join, which covers what it has asked for. */
    boolean isAwaiting(int life) {
        return notYetJoined.contains(life);
    }

    void onJoined(int life) {
        notYetJoined.remove(life);
    }

    /** Starts the next wave if it is time to. Returns true once the members have been told to sweep. */
    boolean advance(TerminationDetector termination) {
        if (!notYetJoined.isEmpty() || (waves > 0 && !termination.isOver())) {
            return false;
        }
        long hardened = termination.takeSum();
        marked += hardened;
        // The first wave looks for roots step by step and may miss one that moves, so it never settles anything.
        if (waves > 1 && hardened == 0) {
            dissolve(Kind.SWEEP);
            return true;
        }
        waves++;
        termination.begin();
        join.members().forEach((int life) -> {
            context.send(life, Kind.GO, join.group());
            termination.sent();
        });
        return false;
    }

    /** {@code kind} is SWEEP or CANCEL. */
    void dissolve(Kind kind) {
        join.members().forEach((int life) -> {
            context.answered(life);
            context.send(life, kind, join.group(), marked);
        });
    }
}
