package dev.backchain.check;

import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * One name as the program sees it: the binds and unbinds that a lookup may still find. The rule is that of Gibbons and
 * Korach's zones: a write is hidden once another, which must follow it, has certainly taken effect.
 *
 * <p>Times are ticks of one counter for all calls and returns.
 */
final class NameHistory {
    private static final long NOT_YET = Long.MAX_VALUE;

    /** With more visible writes the name is not judged, since each step looks at all of them. */
    private static final int MAX_VISIBLE_WRITES = 256;

    /** Stands for any value. */
    private static final long ANY = -1;

    static final class Write {
        /** 0 for an unbind. */
        private final long id;

        /** It was the name's value at some moment after this tick, and at some moment before {@link #doneBy}. */
        private long stillAt;

        private long doneBy = NOT_YET;
        private long hiddenAt = NOT_YET;
        private boolean succeeded;
        private boolean failed;
        private boolean lost;

        private Write(long id, long calledAt) {
            this.id = id;
            this.stillAt = calledAt;
        }
    }

    private final List<Write> writes = new ArrayList<>(2);
    private final LongLinkedOpenHashSet openReads = new LongLinkedOpenHashSet(1);

    /** Stands in for the writes past the limit. */
    private @Nullable Write overflow;

    private int openInOverflow;

    NameHistory() {
        Write none = new Write(0, 0);
        none.doneBy = 0;
        none.succeeded = true;
        writes.add(none);
    }

    Write write(long id, long now) {
        if (overflow == null && writes.size() < MAX_VISIBLE_WRITES) {
            writes.add(new Write(id, now));
            return writes.get(writes.size() - 1);
        }
        if (overflow == null) {
            overflow = new Write(ANY, now);
            writes.add(overflow);
        }
        openInOverflow++;
        return overflow;
    }

    /** A write that has failed may still take effect at any time. */
    void wrote(Write write, boolean succeeded, long now) {
        write.failed |= !succeeded;
        if (write.id == ANY && --openInOverflow > 0) {
            return;
        }
        overflow = write.id == ANY ? null : overflow;
        if (!write.failed) {
            write.succeeded = true;
            write.doneBy = Math.min(write.doneBy, now);
            hideThoseBefore(write, write.id == ANY ? 0 : write.stillAt);
        }
    }

    /** An unbind has found nothing to do. */
    void withdraw(Write write, long now) {
        if (write.id == ANY) {
            wrote(write, true, now);
        } else {
            writes.remove(write);
        }
    }

    void read(long now) {
        openReads.add(now);
    }

    /** Returns whether a read that was called then could have found this. */
    boolean found(long calledAt, long id, long now) {
        List<Write> sources = writes.stream()
                .filter(write -> write.hiddenAt > calledAt)
                .filter(write -> write.id == id || write.id == ANY || (id == 0 && write.lost))
                .toList();
        if (sources.size() == 1 && sources.get(0).id != ANY) {
            Write source = sources.get(0);
            source.stillAt = Math.max(source.stillAt, calledAt);
            source.doneBy = Math.min(source.doneBy, now);
            hideThoseBefore(source, source.stillAt);
        }
        return !sources.isEmpty();
    }

    void endRead(long calledAt) {
        openReads.remove(calledAt);
        prune();
    }

    /** The name of a lost object is unbound. A write that was seen but never returned may be lost with the node too. */
    void exclude(LongPredicate mayBeLost, long now) {
        writes.forEach(write -> write.lost |= write.id > 0 && mayBeLost.test(write.id));
        if (writes.stream().anyMatch(write -> !write.succeeded && write.doneBy != NOT_YET)) {
            allowAnyValue(now);
        }
    }

    /** Anything may be found, until the next write. */
    void allowAnyValue(long now) {
        Write any = new Write(ANY, now);
        any.doneBy = now;
        any.succeeded = true;
        writes.add(any);
    }

    /** No write that has failed is under way any longer, so the next one hides it. */
    void settle(long now) {
        for (Write write : writes) {
            write.doneBy = write.failed ? Math.min(write.doneBy, now) : write.doneBy;
        }
    }

    /** The object that it is certainly bound to, or 0. */
    long certainId() {
        Write only = onlyVisibleWrite();
        return only == null ? 0 : Math.max(only.id, 0);
    }

    /** Whether a lookup has only one right answer. */
    boolean isCertain() {
        Write only = onlyVisibleWrite();
        return only != null && only.id != ANY;
    }

    /** Null if there are several, or if the only one has not succeeded. */
    private @Nullable Write onlyVisibleWrite() {
        Write only = null;
        for (Write write : writes) {
            if (write.hiddenAt == NOT_YET && only != null) {
                return null;
            }
            only = write.hiddenAt == NOT_YET ? write : only;
        }
        return only != null && only.succeeded ? only : null;
    }

    /** Adds the objects that it may be bound to; returns false if that may be any. */
    boolean addCandidates(LongSet ids) {
        writes.stream().filter(write -> write.hiddenAt == NOT_YET).forEach(write -> ids.add(write.id));
        return !ids.contains(ANY);
    }

    /** Whether it says no more than a new history would. */
    boolean isBlank() {
        return openReads.isEmpty() && writes.size() == 1 && writes.get(0).id == 0 && writes.get(0).succeeded;
    }

    private void hideThoseBefore(Write later, long stillAt) {
        for (Write write : writes) {
            // One that a read has seen before it returns is hidden by the same rule.
            if (!write.equals(later) && write.doneBy < stillAt) {
                write.hiddenAt = Math.min(write.hiddenAt, later.doneBy);
            }
        }
        prune();
    }

    private void prune() {
        long oldestRead = openReads.isEmpty() ? NOT_YET : openReads.firstLong();
        writes.removeIf(write -> write.hiddenAt < oldestRead);
    }
}
