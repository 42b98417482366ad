package dev.backchain.gc.backlink;

import dev.backchain.gc.backlink.SearchMessage.Searched;
import dev.backchain.protocol.wire.Finish.Reason;

/** Leads a joint pass. It gives up at any obstacle, since each of its suspects can still have a pass of its own. */
final class JointLeader extends Leader {
    /** A joint pass has to stay among suspects: each one that it meets allows it so many visits. */
    static final int VISITS_PER_SUSPECT = 16;

    private static final int MAX_OPEN_QUESTIONS = 8192;
    private static final int VISITS_PER_TOLERATED_TIMEOUT = 100_000;

    private final long firstSuspectId;
    private final boolean isProxy;
    private long allowedVisits;
    private int timeouts;

    JointLeader(LocalPass pass, long firstSuspectId) {
        super(pass);
        this.firstSuspectId = firstSuspectId;
        this.isProxy = context.heap().isProxy(context.heap().find(firstSuspectId));
    }

    @Override
    int advance(int budget) {
        int used = askPending(budget);
        if (hasSignOfLife() || mustRestart() || pending.hasDeferred() || visits() > allowedVisits) {
            end(Reason.DISTURBED);
        } else if (isOutOfQuestions()) {
            conclude();
        }
        return used;
    }

    @Override
    boolean mayAsk() {
        return !pending.isEmpty() && !hasStopped() && unanswered() < MAX_OPEN_QUESTIONS;
    }

    @Override
    protected long visitLimit() {
        return MIN_VISIT_LIMIT + Math.max(0, allowedVisits - visits()) / (1 + reached.size());
    }

    @Override
    protected void learnFrom(Searched answer) {
        allowedVisits += (long) answer.suspectsMet() * VISITS_PER_SUSPECT;
    }

    /** A large heap makes its JVM pause for seconds, which must not undo a pass that has come far. */
    @Override
    protected void onTimeout() {
        if (++timeouts > visits() / VISITS_PER_TOLERATED_TIMEOUT) {
            requireRestart();
        }
    }

    /** A node forwards a question only if it has met enough suspects to pay for its own visits. */
    @Override
    void onForwardedBy(int life) {
        super.onForwardedBy(life);
        allowedVisits += MIN_VISIT_LIMIT;
    }

    @Override
    protected void onEnded(int suspect, Reason reason, long stoppedAtId) {
        if (reason == Reason.GARBAGE) {
            context.outcomes().add(firstSuspectId, isProxy, reason, stoppedAtId);
        } else {
            context.jointPolicy().onOwnPassFailed(visits());
        }
    }
}
