package dev.backchain.gc.backlink;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.Pacer;
import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import org.jspecify.annotations.Nullable;

/**
 * The parts of one node's collector that all its passes use.
 *
 * @param forward null if ranks are switched off
 */
record BacklinkContext(
        CollectorContext node,
        Suspects suspects,
        LivenessHints hints,
        @Nullable ForwardRanking forward,
        MarkingTables<LocalPass> tables,
        PassIds passIds,
        Pacer pacer,
        PassLimit passLimit,
        JointPassPolicy jointPolicy,
        PassCleanup cleanup,
        RecentOutcomes outcomes) {
    /** A {@code rankGap} of 0 switches ranks off. */
    static BacklinkContext create(CollectorContext node, long rankGap) {
        Suspects suspects = new Suspects();
        PassIds passIds = new PassIds();
        MarkingTables<LocalPass> tables = new MarkingTables<>();
        Ranks ranks = rankGap == 0 ? null : new Ranks(node, suspects, rankGap);
        LivenessHints hints = ranks != null ? ranks : new LiveStamps(node.heap(), suspects, passIds);
        return new BacklinkContext(
                node,
                suspects,
                hints,
                ranks != null ? new ForwardRanking(node, ranks) : null,
                tables,
                passIds,
                new Pacer(node),
                new PassLimit(hints.maxConcurrentPasses()),
                new JointPassPolicy(node),
                new PassCleanup(node, tables),
                new RecentOutcomes());
    }

    Heap heap() {
        return node.heap();
    }

    PeerLinks links() {
        return node.links();
    }

    /** Whether the block is still a suspect, and no support for it is in sight. */
    boolean needsPass(int ref) {
        return suspects.contains(ref) && !hints.isSupported(ref);
    }
}
