package dev.backchain.gc.backlink;

import dev.backchain.protocol.wire.Finish.Reason;

/** Leads the pass of a {@link JointPassPolicy}. It waits for nothing, since each of its suspects can still have a pass of its own. */
final class JointLeader extends Leader {
    /** A joint pass stays among suspects: each that it meets allows it so many visits. */
    static final int VISITS_PER_SUSPECT = 16;

    private static final int QUESTIONS_AT_ONCE = 8192;

    private static final int VISITS_PER_TIMEOUT = 100_000;

    private final long firstId;
    private long allowedVisits;
    private int timeouts;

    JointLeader(LocalPass share, Passes passes, long firstId) {
        super(share, passes);
        this.firstId = firstId;
    }

    @Override
    int advance(int budget) {
        int used = followLeads(budget);
        if (stopped || disturbed || touched || share.touched || leads.hasDeferred() || visits > allowedVisits) {
            end(Reason.DISTURBED, 0);
        } else if (hasNothingToAsk()) {
            conclude();
        }
        return used;
    }

    @Override
    boolean mayAsk() {
        return !leads.isEmpty() && !stopped && open < QUESTIONS_AT_ONCE;
    }

    @Override
    long credit() {
        return LEAST_CREDIT + Math.max(0, allowedVisits - visits) / (1 + guests.size());
    }

    @Override
    void learn(int moreVisits, long suspectsMet, boolean offered) {
        visits += moreVisits;
        allowedVisits += suspectsMet * VISITS_PER_SUSPECT;
    }

    /** A large heap makes its JVM pause for seconds, which must not undo a pass that has come far. */
    @Override
    void timedOut() {
        disturbed |= ++timeouts > visits / VISITS_PER_TIMEOUT;
    }

    /** Only a node that has met suspects enough hands it on. */
    @Override
    void handedOnBy(int life) {
        super.handedOnBy(life);
        allowedVisits += LEAST_CREDIT;
    }

    @Override
    void ended(int suspect, Reason reason, long block) {
        if (reason == Reason.GARBAGE) {
            passes.finishes.add(firstId, reason, block);
        } else {
            passes.crowd.lost(visits);
        }
    }
}
