package dev.backchain.gc.backlink;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.Pacer;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Takes suspects from the queue, and starts passes for those that need one. New suspects wait for the next batch, since
 * most of them are freed or supported again before then.
 */
final class SuspectScheduler {
    private static final long NEVER = Long.MAX_VALUE;

    private final BacklinkContext context;
    private final CollectorContext node;
    private final Passes passes;
    private final Pacer pacer;
    private final Suspects suspects;
    private final SuspectQueue queue;
    private final JointPassPolicy jointPolicy;
    private final @Nullable ForwardRanking forward;

    /** When the first suspect for the next batch was noticed. */
    private long suspectedAtNanos = NEVER;

    SuspectScheduler(BacklinkContext context, Passes passes) {
        this.context = context;
        this.node = context.node();
        this.passes = passes;
        this.pacer = context.pacer();
        this.forward = context.forward();
        this.suspects = context.suspects();
        this.queue = suspects.queue();
        this.jointPolicy = context.jointPolicy();
    }

    boolean hasWork() {
        return isRanking() || (!queue.isEmpty() && node.isAutomatic());
    }

    long wakeAtNanos() {
        if (isRanking()) {
            return 0;
        }
        if (!hasWork()) {
            return NEVER;
        }
        boolean mayGoOn = queue.isInBatch() && (passes.mayBeginAnother() || mayBeginJointPass());
        return Math.min(mayGoOn ? jointPolicy.queuePausedUntilNanos() : Long.MAX_VALUE, nextBatchAtNanos());
    }

    /** Returns how much of the budget it used. */
    int step(int budget) {
        if (!hasWork()) {
            return 0;
        }
        if (queue.waitingForNextBatch() > 0) {
            suspectedAtNanos = Math.min(suspectedAtNanos, node.nowNanos());
        }
        if (!isRanking() && node.nowNanos() >= nextBatchAtNanos()) {
            beginBatch();
        }
        if (forward != null && isRanking()) {
            return forward.step(budget);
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
            used += settleOrSearch(queue.take(), budget - used);
        }
        return used;
    }

    private boolean isRanking() {
        return forward != null && !forward.isIdle();
    }

    private void beginBatch() {
        suspectedAtNanos = NEVER;
        jointPolicy.reduceBackoff(queue.isInBatch() ? queue.waitingForNextBatch() : Long.MAX_VALUE);
        queue.beginBatch(jointPolicy.largeBatchSize());
        pacer.ended(0);
        if (forward != null && queue.isLargeBatch()) {
            forward.startIfWorthwhile(queue.batchSize());
        }
    }

    /** A large batch does not wait for the one before it, since the two may have died together. */
    private long nextBatchAtNanos() {
        boolean waits = queue.isInBatch() && queue.waitingForNextBatch() < jointPolicy.largeBatchSize();
        return waits || queue.waitingForNextBatch() == 0
                ? NEVER
                : pacer.dueAtNanos(Math.min(suspectedAtNanos, node.nowNanos()));
    }

    private boolean mayBeginJointPass() {
        return jointPolicy.allowsPass(queue.batchSize());
    }

    /** Starts a pass unless the suspect needs none. Returns how much of the budget it used. */
    private int settleOrSearch(int suspect, int budget) {
        jointPolicy.reduceBackoff(1);
        if (dismissIfSettled(suspect) || (context.hints().resetIfTooLow(suspect) && dismissIfSettled(suspect))) {
            return 1;
        }

        suspects.setInPass(suspect, true);
        LocalPass pass = passes.begin(context.hints().cutoff(suspect), context.hints()::newSearch);
        new SuspectLeader(pass, node.heap().id(suspect)).start(suspect);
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
        jointPolicy.onOwnPassStarted(pass.id(), queue.batchSize());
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
