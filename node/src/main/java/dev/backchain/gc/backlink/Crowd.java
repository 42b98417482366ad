package dev.backchain.gc.backlink;

import dev.backchain.gc.CollectorContext;
import java.util.ArrayList;
import java.util.List;

/**
 * When suspects come in crowds, they have often died together. So a node wagers on one <em>joint pass</em> for many,
 * which ignores ranks and ends at the first sign of life. The suspects keep their places in the queue, so a lost wager
 * costs only its visits; and the next is made when passes of single suspects have cost twice as many.
 */
final class Crowd {
    /** The cutoff that marks a joint pass. */
    static final long JOINT = 0;

    /** A joint pass stays among suspects: each that it meets on a node lets it enter so many objects there. */
    static final int OBJECTS_PER_SUSPECT = 8;

    private static final int LEAST = 3;

    /** So many suspects are a crowd. */
    final int size;

    private final CollectorContext context;
    private final List<Share> shares = new ArrayList<>(0);
    private long ownPass;
    private boolean leading;
    private long debt;

    Crowd(CollectorContext context) {
        this.context = context;
        this.size = Math.max(LEAST, context.pace().stepBudget() / 4);
    }

    int mostSeeds() {
        return 4 * size;
    }

    boolean mayWager() {
        return !leading && debt == 0;
    }

    void opened(Share share) {
        shares.add(share);
        share.grewAtNanos = context.nowNanos();
        if (PassIds.leader(share.pass) == context.self()) {
            leading = true;
            ownPass = share.pass;
        }
    }

    void closed(Share share) {
        shares.remove(share);
        leading &= share.pass != ownPass;
    }

    void lost(long visits) {
        debt = 2 * (visits + size);
    }

    void repay(long visits) {
        debt = Math.max(0, debt - visits);
    }

    void grew(Share share, int visits) {
        share.growth += visits;
        if (share.growth >= size) {
            share.growth = 0;
            share.grewAtNanos = context.nowNanos();
        }
    }

    /**
     * Until then the queue waits for this node's joint pass, or for the older one that it has run into. It does so only
     * while that grows fast, and never for a slow link or a dead leader.
     */
    long holdsUntilNanos() {
        long until = 0;
        for (Share share : shares) {
            if (share.pass <= ownPass) {
                until = Math.max(until, share.grewAtNanos + context.pace().silenceNanos() / Passes.CHECKS_PER_SILENCE);
            }
        }
        return until;
    }
}
