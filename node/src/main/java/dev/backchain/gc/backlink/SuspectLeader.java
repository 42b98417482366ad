package dev.backchain.gc.backlink;

import dev.backchain.protocol.wire.Finish.Reason;
import dev.backchain.protocol.wire.SearchKind;

/**
 * Leads the pass of one suspect. It asks one question at a time, and more at once only as the search grows, so that a
 * search which can stop soon does not run on elsewhere.
 */
final class SuspectLeader extends Leader {
    private static final int QUESTIONS_PER_WIDENING = 16;

    private final long suspectId;
    private int fuel;
    private long slope;
    private long riseAtVisits;
    private boolean hasOffer;
    private int closedGuest;
    private boolean allClosed;

    SuspectLeader(LocalPass share, Passes passes, long suspectId, int fuel) {
        super(share, passes);
        this.suspectId = suspectId;
        this.fuel = fuel;
    }

    @Override
    int advance(int budget) {
        int suspect = suspect();
        if (suspect == 0 || passes.isSettled(suspect)) {
            // Near its end the way back supports the suspect, and it alone knows why.
            if (suspect == 0 || share.wayBack == null || !share.wayBack.isUnderWay()) {
                end(Reason.SETTLED, 0);
            }
        } else if (disturbed) {
            end(Reason.DISTURBED, 0);
        } else if (!stopped) {
            return pursue(suspect, budget);
        }
        return 0;
    }

    @Override
    boolean mayAsk() {
        return !leads.isEmpty() && !stopped && open - overdue <= asked / QUESTIONS_PER_WIDENING;
    }

    @Override
    long credit() {
        return LEAST_CREDIT + visits / (1 + open - overdue + leads.size());
    }

    @Override
    void learn(int moreVisits, long hint, boolean offered) {
        visits += moreVisits;
        slope = Math.max(slope, hint);
        hasOffer |= offered;
        passes.crowd.repay(moreVisits);
    }

    @Override
    void timedOut() {
        if (!passes.context.keeps(BacklinkPlan.SILENCE)) {
            disturbed = true;
        } else if (!mayAsk()) {
            stall();
        }
    }

    @Override
    void onLastWord(int from) {
        closedGuest = from;
        super.onLastWord(from);
    }

    @Override
    void cameBack(PathRenumbering way) {
        allClosed = stopped && way.tablesClosed == guests.size();
        super.cameBack(way);
    }

    /** With one question at a time, none can have reached a guest after the way back had left it. */
    @Override
    boolean mayStillHaveTable(int guest) {
        return wasWide || (!allClosed && guest != closedGuest);
    }

    @Override
    void ended(int suspect, Reason reason, long block) {
        passes.finishes.add(suspectId, reason, block);
        passes.handBack(suspect, fuel, reason == Reason.DISTURBED);
    }

    private int pursue(int suspect, int budget) {
        if (!isPolling() && rises(suspect)) {
            end(Reason.ROSE, 0);
            return 1;
        }
        int used = followLeads(budget);
        if (hasNothingToAsk() && leads.hasDeferred() && !touched && !share.touched) {
            stall();
        } else if (hasNothingToAsk()) {
            conclude();
        }
        return used;
    }

    /** Each larger try costs about as much as the search has so far, so there are few of them. */
    private boolean rises(int suspect) {
        RankRaiser rise = passes.rise;
        boolean offered = hasOffer;
        hasOffer = false;
        if (rise == null || hasNothingToAsk()) {
            return false;
        }
        if (slope != LivenessHints.NONE && visits >= riseAtVisits && fuel > 0) {
            riseAtVisits = 4 * visits;
            int left = rise.lift(suspect, slope, visits, fuel - 1);
            fuel = left < 0 ? fuel : left;
            return left >= 0;
        }
        return offered && rise.attempt(suspect);
    }

    /** There is no deadline. But a loss may part the suspect from what the pass waits for, so it must hear of those. */
    private void stall() {
        if (!stalled) {
            passes.finishes.add(suspectId, Reason.WAITING, 0);
        }
        passes.setStalled(this, true);
        guests.forEachNew(life ->
                passes.context.links().send(life, SearchKind.WATCH_VALUE, 1).put(share.pass));
        passes.watch(share);
    }
}
