package dev.backchain.gc.backlink;

import dev.backchain.protocol.Ids;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import org.jspecify.annotations.Nullable;

/**
 * The questions that a leader has yet to ask. Each is two words: an id, and the life to ask with the depth.
 *
 * <p>They are taken oldest first. But a remote backlink that no search has met before is often a handle, so two
 * questions in three go to those.
 */
final class PendingQuestions {
    private static final long NEW = 1L << Ids.LIFE_BITS;
    private static final int DESCENT_SHIFT = Ids.LIFE_BITS + 1;
    private static final int DEPTH_SHIFT = DESCENT_SHIFT + 4;
    private static final int NEWS_IN_A_ROW = 2;

    private final Line news = new Line();
    private final Line others = new Line();
    private int newsInARow;
    private @Nullable LongArrayList deferred;

    private static final class Line {
        final LongArrayList words = new LongArrayList();
        int next;

        int size() {
            return (words.size() - next) / 2;
        }
    }

    static long pack(int life, int depth, int descent, boolean isNew) {
        return (long) depth << DEPTH_SHIFT | (long) descent << DESCENT_SHIFT | (isNew ? NEW : 0) | life;
    }

    static int life(long lead) {
        return Ids.home(lead);
    }

    static int depth(long lead) {
        return (int) (lead >>> DEPTH_SHIFT) & Integer.MAX_VALUE;
    }

    /** See {@link MarkingTables#descent}. */
    static int descent(long lead) {
        return (int) (lead & ((1L << DEPTH_SHIFT) - 1)) >>> DESCENT_SHIFT;
    }

    static boolean isNew(long lead) {
        return (lead & NEW) != 0;
    }

    void add(long id, long lead) {
        LongArrayList words = (isNew(lead) ? news : others).words;
        words.add(id);
        words.add(lead);
    }

    boolean isEmpty() {
        return size() == 0;
    }

    int size() {
        return news.size() + others.size();
    }

    long nextId() {
        Line line = nextLine();
        return line.words.getLong(line.next);
    }

    long takeNext() {
        Line line = nextLine();
        newsInARow = line.equals(news) ? newsInARow + 1 : 0;
        long lead = line.words.getLong(line.next + 1);
        line.next += 2;
        if (2 * line.next >= line.words.size()) {
            line.words.removeElements(0, line.next);
            line.next = 0;
        }
        return lead;
    }

    /** Sets aside one whose node cannot be asked now. */
    void defer(long id, long lead) {
        deferred = deferred != null ? deferred : new LongArrayList(2);
        deferred.add(id);
        deferred.add(lead);
    }

    boolean hasDeferred() {
        return deferred != null;
    }

    void takeUpDeferred() {
        if (deferred != null) {
            others.words.addAll(deferred);
            deferred = null;
        }
    }

    private Line nextLine() {
        return others.size() == 0 || (news.size() > 0 && newsInARow < NEWS_IN_A_ROW) ? news : others;
    }
}
