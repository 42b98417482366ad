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
    private final boolean isProxy;

    SuspectLeader(LocalPass pass, long suspectId) {
        super(pass);
        this.suspectId = suspectId;
        this.isProxy = context.heap().isProxy(context.heap().find(suspectId));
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
            return search(budget);
        }
        return 0;
    }

    @Override
    boolean mayAsk() {
        return !pending.isEmpty()
                && !pass.isWaiting()
                && !hasStopped()
                && unansweredInTime() <= questionsSent() / QUESTIONS_PER_WIDENING;
    }

    /** The open and pending questions together may cost about as much as the search has so far. */
    @Override
    protected long visitLimit() {
        return MIN_VISIT_LIMIT + visits() / (1 + unansweredInTime() + pending.size());
    }

    @Override
    protected void learnFrom(Searched answer) {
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
        context.outcomes().add(suspectId, isProxy, reason, stoppedAtId);
        if (suspect == 0) {
            return;
        }
        context.suspects().setInPass(suspect, false);
        if (context.needsPass(suspect)
                && (reason != Reason.DISTURBED || context.node().keeps(BacklinkPlan.REQUEUE))) {
            context.suspects().add(suspect);
        } else {
            context.suspects().dismiss(suspect);
        }
    }

    private int search(int budget) {
        int used = askPending(budget);
        if (isOutOfQuestions() && pending.hasDeferred() && !hasSignOfLife()) {
            waitForSilentNode();
        } else if (isOutOfQuestions()) {
            conclude();
        }
        return used;
    }

    private void waitForSilentNode() {
        if (!isStalled()) {
            context.outcomes().add(suspectId, isProxy, Reason.WAITING, 0);
        }
        stall();
    }
}
