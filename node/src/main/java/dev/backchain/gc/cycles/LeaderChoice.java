package dev.backchain.gc.cycles;

import dev.backchain.gc.CollectorContext;

/** Picks the node that leads for the whole cluster. Nodes with the same view pick the same one. */
public final class LeaderChoice {
    private LeaderChoice() {}

    /** The lowest life that is not excluded. A restarted node has a higher life, so it does not take the lead back. */
    public static int leader(CollectorContext context) {
        int leader = context.self();
        for (int life : context.peers()) {
            leader = Math.min(leader, life);
        }
        return leader;
    }
}
