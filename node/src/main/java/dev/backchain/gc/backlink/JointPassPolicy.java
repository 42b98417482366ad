package dev.backchain.gc.backlink;

import dev.backchain.gc.CollectorContext;
import dev.backchain.protocol.wire.Finish.Reason;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * When suspects come in crowds, they have often died together. So a node wagers on one <em>joint pass</em> for many,
 * which ignores ranks and ends at the first sign of life. The suspects keep their places in the queue, so a lost wager
 * costs only its visits; and the next is made when passes of single suspects have cost twice as many.
 */
final class JointPassPolicy {
    /** The cutoff that marks a joint pass. */
    static final long JOINT = 0;

    private static final int LEAST = 3;
    private static final long PATIENCE_NANOS_PER_SUSPECT = 100_000;

    /** A pass through millions is busy on the other nodes for seconds. */
    private static final long ELSEWHERE_NANOS_PER_SUSPECT = 10_000;

    /** So many suspects are a crowd. */
    final int size;

    private final CollectorContext context;
    private final List<LocalPass> shares = new ArrayList<>(0);
    private long ownPass;
    private @Nullable LocalPass own;
    private int wageredAmong;
    private long debt;
    private long patientUntilNanos;

    JointPassPolicy(CollectorContext context) {
        this.context = context;
        this.size = Math.max(LEAST, context.pace().stepBudget() / 4);
    }

    int mostSeeds() {
        return 4 * size;
    }

    boolean mayWager() {
        return own == null && debt == 0;
    }

    void wagered(LocalPass share, int suspects) {
        own = share;
        ownPass = share.pass;
        wageredAmong = suspects;
        patientUntilNanos = context.nowNanos() + PATIENCE_NANOS_PER_SUSPECT * suspects;
    }

    /** A pass that starts from one corner of a large graph walks it hop by hop, so it is better begun again. */
    void grewTo(int suspects) {
        if (own != null && own.leader != null && suspects >= 2L * wageredAmong) {
            own.leader.end(Reason.DISTURBED, 0);
            debt = 0;
        }
    }

    void opened(LocalPass share) {
        shares.add(share);
        share.ranAtNanos = context.nowNanos();
    }

    /** Whoever's it was, a wager that is won speaks for another. */
    void closed(LocalPass share, boolean garbage) {
        shares.remove(share);
        own = share.equals(own) ? null : own;
        debt = garbage ? 0 : debt;
    }

    void lost(long visits) {
        debt = 2 * (visits + size);
    }

    void repay(long visits) {
        debt = Math.max(0, debt - visits);
    }

    /**
     * Until then the queue waits for this node's joint pass, or for the older one that it has run into: about as long as
     * a pass for each suspect would take, and only while that is heard of. So neither distance nor a dead leader holds it.
     */
    long holdsUntilNanos() {
        long until = 0;
        long unheardNanos = context.pace().silenceNanos() / 2 + ELSEWHERE_NANOS_PER_SUSPECT * wageredAmong;
        for (LocalPass share : shares) {
            if (share.pass <= ownPass) {
                until = Math.max(until, share.ranAtNanos + unheardNanos);
            }
        }
        return Math.min(until, patientUntilNanos);
    }
}
