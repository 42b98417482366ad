package dev.backchain.gc.backlink;

import dev.backchain.gc.CollectorContext;
import java.util.ArrayList;
import java.util.List;

/**
 * Decides when to try a <em>joint pass</em>: one pass for many suspects, which ignores ranks and ends at the first sign
 * of life. Suspects that come in large batches have often died together, and one such pass then frees them all. They
 * keep their places in the queue, so a joint pass that fails costs only its visits.
 */
final class JointPassPolicy {
    private static final int MIN_LARGE_BATCH_SIZE = 3;

    /** About what a pass of its own would take for each suspect. */
    private static final long MAX_PAUSE_NANOS_PER_SUSPECT = 100_000;

    /** A pass through millions of objects is busy on other nodes for seconds, and is not heard of meanwhile. */
    private static final long UNHEARD_NANOS_PER_SUSPECT = 10_000;

    private final CollectorContext context;
    private final int largeBatchSize;

    /** The joint passes that are open on this node, whoever leads them. */
    private final List<LocalPass> open = new ArrayList<>(0);

    // The last joint pass that this node has started.
    private boolean ownPassIsOpen;
    private long ownPassId;
    private int ownBatchSize;
    private long maxPauseUntilNanos;

    /** The visits of single passes, or the new suspects, that must come before the next try. */
    private long backoff;

    JointPassPolicy(CollectorContext context) {
        this.context = context;
        this.largeBatchSize = Math.max(MIN_LARGE_BATCH_SIZE, context.timing().stepBudget() / 4);
    }

    int largeBatchSize() {
        return largeBatchSize;
    }

    int maxSuspectsPerPass() {
        return 4 * largeBatchSize;
    }

    boolean allowsPass(int batchSize) {
        return batchSize >= largeBatchSize && !ownPassIsOpen && backoff == 0;
    }

    void onOwnPassStarted(long passId, int batchSize) {
        assert !ownPassIsOpen : "a node leads one joint pass at a time";
        ownPassIsOpen = true;
        ownPassId = passId;
        ownBatchSize = batchSize;
        maxPauseUntilNanos = context.nowNanos() + MAX_PAUSE_NANOS_PER_SUSPECT * batchSize;
    }

    void onOpened(LocalPass pass) {
        open.add(pass);
    }

    /** If any node's joint pass has found garbage, more is likely, so the next one is allowed at once. */
    void onClosed(LocalPass pass, boolean garbage) {
        open.remove(pass);
        ownPassIsOpen &= pass.id() != ownPassId;
        backoff = garbage ? 0 : backoff;
    }

    void onOwnPassFailed(long visits) {
        backoff = 2 * (visits + largeBatchSize);
    }

    void reduceBackoff(long work) {
        backoff = Math.max(0, backoff - work);
    }

    /**
     * The queue waits for this node's joint pass, and for an older one that it may have given way to. The wait is
     * bounded, and lasts only while such a pass is heard of, so that neither a distant node nor a dead leader blocks
     * the queue.
     */
    long queuePausedUntilNanos() {
        long until = 0;
        long unheardNanos = context.silenceNanos() / 2 + UNHEARD_NANOS_PER_SUSPECT * ownBatchSize;
        for (LocalPass pass : open) {
            if (pass.id() <= ownPassId) {
                until = Math.max(until, pass.lastRunNanos() + unheardNanos);
            }
        }
        return Math.min(until, maxPauseUntilNanos);
    }
}
