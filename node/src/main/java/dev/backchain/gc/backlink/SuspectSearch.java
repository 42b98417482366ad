package dev.backchain.gc.backlink;

import dev.backchain.heap.RemoteBacklinks;

/** The search from one suspect. It stops at a root, or where the {@link LivenessHints} say that it may. */
sealed class SuspectSearch extends LocalSearch permits PlainSearch {
    /**
     * So many steps in a row to ever lower ranks suggest that the suspect now hangs from a long supported path. Raising
     * it to the rank met there is cheaper than following the path down to the suspect's present rank.
     */
    private static final int LONG_DESCENT = 6;

    private static final int MAX_REEXAMINED = 64;

    private final LivenessHints hints;
    private long rankAfterLongDescent;
    private int reexamined;

    SuspectSearch(LocalPass pass) {
        super(pass);
        this.hints = context.hints();
    }

    /** At depth 1 the proxy stands for the suspect itself, which may be able to rise above it. */
    @Override
    protected void startAtProxy(int proxy, Question question) {
        if (reach(proxy, 0, 0, question.depth(), question.descent()) && question.depth() == 1) {
            pass.request().includeProxyRank(question.objectId());
        }
    }

    @Override
    protected boolean enter(int ref, int parent, int slot, int depth, int descent) {
        int entry = tables.add(pass.table(), ref, parent, slot, depth, descent);
        if (depth > 0 && stopsAt(entry, ref, depth)) {
            context.node().visit();
            return false;
        }
        if (descent == LONG_DESCENT) {
            rankAfterLongDescent = Math.max(rankAfterLongDescent, hints.rankOf(ref));
        }
        handleStack.add(entry);
        return true;
    }

    @Override
    protected int examine(int entry, int ref) {
        int depth = tables.depth(entry);
        boolean stops = (heap.isRooted(ref) && stopsAt(entry, ref, depth))
                || (!isPartlyExamined(entry) && stopsAtHolder(entry, ref, depth + 1));
        return stops ? 0 : reachReferrers(entry, ref);
    }

    @Override
    protected int descentTo(int entry, int referrer) {
        return descentToRank(entry, hints.rankOf(referrer));
    }

    @Override
    long takeHint() {
        long rank = rankAfterLongDescent;
        rankAfterLongDescent = LivenessHints.NONE;
        return rank;
    }

    /**
     * The new reference may be a root. If the entry were not examined again, the search would run on to a distant one.
     */
    @Override
    void onTouched(int entry) {
        if (reexamined < MAX_REEXAMINED) {
            reexamined++;
            handleStack.add(entry);
        }
    }

    private boolean stopsAt(int entry, int ref, int depth) {
        long value = hints.stopAt(ref, pass, depth);
        if (value != LivenessHints.NONE) {
            pass.renumber(new PathRenumbering(pass, entry, value, heap.isRooted(ref), heap.id(ref), 0));
        }
        return value != LivenessHints.NONE;
    }

    /** Each remote backlink makes a question, unless the rank last heard from its proxy is low enough to stop at. */
    private boolean stopsAtHolder(int entry, int ref, int depth) {
        RemoteBacklinks remote = heap.remoteBacklinks();
        for (int backlink = remote.first(ref); backlink != 0; backlink = remote.next(backlink)) {
            long value = hints.stopAtBacklink(backlink, pass, depth);
            if (value != LivenessHints.NONE) {
                long objectValue = hints.renumberAfterProxy(ref, value);
                pass.renumber(new PathRenumbering(pass, entry, objectValue, false, heap.id(ref), 0));
                return true;
            }
            boolean neverAsked = remote.note(backlink) == LivenessHints.NONE;
            if (neverAsked) {
                remote.setNote(backlink, Ranks.UNRANKED);
            }
            int descent = descentToRank(entry, remote.note(backlink));
            pass.request().add(new Question(heap.id(ref), remote.holder(backlink), depth, descent, neverAsked));
        }
        return false;
    }

    private int descentToRank(int entry, long rank) {
        return rank < hints.rankOf(tables.ref(entry)) ? Math.min(tables.descent(entry) + 1, LONG_DESCENT) : 0;
    }
}
