package dev.backchain.gc.backlink;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.Pacer;
import dev.backchain.protocol.wire.Finish.Reason;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * Takes suspects from the queue, and starts passes for those that need one. New suspects wait for the next batch, since
 * most of them are freed or supported again before then.
 */
final class SuspectScheduler {
    private final BacklinkContext context;
    private final CollectorContext node;
    private final Passes passes;
    private final Pacer pacer;
    private final Suspects suspects;
    private final SuspectQueue queue;
    private final JointPassPolicy jointPolicy;

    SuspectScheduler(BacklinkContext context, Passes passes, Pacer pacer) {
        this.context = context;
        this.node = context.node();
        this.passes = passes;
        this.pacer = pacer;
        this.suspects = context.suspects();
        this.queue = suspects.queue();
        this.jointPolicy = context.jointPolicy();
    }

    boolean hasWork() {
        return !queue.isEmpty() && node.isAutomatic();
    }

    long wakeAtNanos() {
        if (!hasWork()) {
            return Long.MAX_VALUE;
        }
        boolean mayGoOn = queue.isInBatch() && (passes.mayBeginAnother() || mayBeginJointPass());
        return Math.min(mayGoOn ? jointPolicy.queuePausedUntilNanos() : Long.MAX_VALUE, nextBatchAtNanos());
    }

    /** Returns how much of the budget it used. */
    int step(int budget) {
        if (!hasWork()) {
            return 0;
        }
        if (node.nowNanos() >= nextBatchAtNanos()) {
            jointPolicy.reduceBackoff(queue.isInBatch() ? queue.waitingForNextBatch() : Long.MAX_VALUE);
            queue.beginBatch(jointPolicy.largeBatchSize());
            jointPolicy.onNewBatch(queue.batchSize());
            context.passLimit().onNewBatch(queue.isLargeBatch());
            pacer.ended(0);
        }
        int used = queue.sort(context.hints()::sortKey, budget);
        if (used >= budget || node.nowNanos() < jointPolicy.queuePausedUntilNanos()) {
            return used;
        }
        if (mayBeginJointPass()) {
            beginJointPass();
            return budget;
        }
        while (queue.isInBatch() && used < budget && passes.mayBeginAnother()) {
            SuspectQueue.Item next = queue.take();
            used += settleOrSearch(next.ref(), next.hopsLeft(), budget - used);
        }
        return used;
    }

    /** A large batch does not wait for the one before it, since the two may have died together. */
    private long nextBatchAtNanos() {
        boolean waits = queue.isInBatch() && queue.waitingForNextBatch() < jointPolicy.largeBatchSize();
        return waits ? Long.MAX_VALUE : pacer.dueAtNanos();
    }

    private boolean mayBeginJointPass() {
        return jointPolicy.allowsPass(queue.batchSize());
    }

    /** Tries the cheap ways to settle a suspect before it starts a pass. Returns how much of the budget it used. */
    private int settleOrSearch(int suspect, int hopsLeft, int budget) {
        RankRaiser raiser = context.raiser();
        jointPolicy.reduceBackoff(1);
        if (dismissIfSettled(suspect)
                || (raiser != null && raiser.resetIfTooLow(suspect, hopsLeft) && dismissIfSettled(suspect))) {
            return 1;
        }
        if (raiser != null && raiser.raiseAboveReferrer(suspect)) {
            suspects.dismiss(suspect);
            context.outcomes().add(node.heap().id(suspect), Reason.ROSE, 0);
            return 2;
        }
        suspects.setInPass(suspect, true);
        LocalPass pass = passes.begin(context.hints().cutoff(suspect), context.hints()::newSearch);
        new SuspectLeader(pass, node.heap().id(suspect), hopsLeft == RankRaiser.RESET ? 0 : hopsLeft).start(suspect);
        return 1 + pass.run(Math.min(budget, Passes.TURN_BUDGET));
    }

    /** Starts one pass for the suspects at the head of the queue, unless most of them turn out to need none. */
    private void beginJointPass() {
        IntArrayList members = queue.peek(jointPolicy.maxSuspectsPerPass());
        members.removeIf((int suspect) -> dismissIfSettled(suspect));
        if (members.size() <= jointPolicy.largeBatchSize() / 2) {
            return;
        }
        LocalPass pass = passes.begin(SearchMessage.Search.JOINT_CUTOFF, JointSearch::new);
        JointLeader leader = new JointLeader(pass, node.heap().id(members.getInt(0)));
        leader.start(members.getInt(0));
        jointPolicy.onOwnPassStarted(leader, pass.id(), queue.batchSize());
        for (int i = 1; i < members.size() && pass.isSearching(); i++) {
            pass.search().startAtSuspect(members.getInt(i));
        }
        pass.wake();
    }

    private boolean dismissIfSettled(int suspect) {
        boolean settled = !context.needsPass(suspect) || context.cleanup().condemnIfProvedDead(suspect);
        if (settled) {
            suspects.dismiss(suspect);
        }
        return settled;
    }
}
