package dev.backchain.gc.backlink;

import dev.backchain.gc.backlink.SearchMessage.Searched;
import dev.backchain.protocol.wire.Finish.Reason;

/**
 * Leads the pass of one suspect. It asks one question at a time, and more at once only as the search grows, so that a
 * search which can stop soon does not run on elsewhere.
 */
final class SuspectLeader extends Leader {
    /** After each so many questions, one more may be open at once. */
    private static final int QUESTIONS_PER_WIDENING = 16;

    private final long suspectId;
    private int hopsLeft;
    private long rankToRiseAbove = LivenessHints.NONE;
    private long nextRiseAtVisits;
    private boolean heardProxyRank;

    SuspectLeader(LocalPass pass, long suspectId, int hopsLeft) {
        super(pass);
        this.suspectId = suspectId;
        this.hopsLeft = hopsLeft;
    }

    @Override
    int advance(int budget) {
        int suspect = suspect();
        if (suspect == 0 || !context.needsPass(suspect)) {
            // A renumbering supports the suspect just before it arrives. It ends the pass itself, with the exact
            // reason.
            if (suspect == 0 || !pass.isRenumbering()) {
                end(Reason.SETTLED);
            }
        } else if (mustRestart()) {
            end(Reason.DISTURBED);
        } else if (!hasStopped()) {
            return search(suspect, budget);
        }
        return 0;
    }

    @Override
    boolean mayAsk() {
        return !pending.isEmpty() && !hasStopped() && unansweredInTime() <= questionsSent() / QUESTIONS_PER_WIDENING;
    }

    /** The open and pending questions together may cost about as much as the search has so far. */
    @Override
    protected long visitLimit() {
        return MIN_VISIT_LIMIT + visits() / (1 + unansweredInTime() + pending.size());
    }

    @Override
    protected void learnFrom(Searched answer) {
        rankToRiseAbove = Math.max(rankToRiseAbove, answer.hint());
        heardProxyRank |= answer.proxyRank() != LivenessHints.NONE;
        context.jointPolicy().reduceBackoff(answer.visits());
    }

    @Override
    protected void onTimeout() {
        if (!context.node().keeps(BacklinkPlan.SILENCE)) {
            requireRestart();
        } else if (!mayAsk()) {
            waitForSilentNode();
        }
    }

    /**
     * Whatever other nodes have said, the suspect goes back into the queue unless this node sees that it is settled.
     */
    @Override
    protected void onEnded(int suspect, Reason reason, long stoppedAtId) {
        context.outcomes().add(suspectId, reason, stoppedAtId);
        if (suspect == 0) {
            return;
        }
        context.suspects().setInPass(suspect, false);
        if (context.needsPass(suspect)
                && (reason != Reason.DISTURBED || context.node().keeps(BacklinkPlan.REQUEUE))) {
            context.suspects().add(suspect, hopsLeft);
        } else {
            context.suspects().dismiss(suspect);
        }
    }

    private int search(int suspect, int budget) {
        if (!isPolling() && tryRise(suspect)) {
            end(Reason.ROSE);
            return 1;
        }
        int used = askPending(budget);
        if (isOutOfQuestions() && pending.hasDeferred() && !hasSignOfLife()) {
            waitForSilentNode();
        } else if (isOutOfQuestions()) {
            conclude();
        }
        return used;
    }

    /** A try to rise above a long descent may cost as much as the search has so far, so such tries get ever rarer. */
    private boolean tryRise(int suspect) {
        RankRaiser raiser = context.raiser();
        boolean hasNewReferrerRank = heardProxyRank;
        heardProxyRank = false;
        if (raiser == null || isOutOfQuestions()) {
            return false;
        }
        if (rankToRiseAbove != LivenessHints.NONE && visits() >= nextRiseAtVisits && hopsLeft > 0) {
            nextRiseAtVisits = 4 * visits();
            int left = raiser.raiseAbove(suspect, rankToRiseAbove, visits(), hopsLeft - 1);
            hopsLeft = left < 0 ? hopsLeft : left;
            return left >= 0;
        }
        return hasNewReferrerRank && raiser.raiseAboveReferrer(suspect);
    }

    private void waitForSilentNode() {
        if (!isStalled()) {
            context.outcomes().add(suspectId, Reason.WAITING, 0);
        }
        stall();
    }
}
