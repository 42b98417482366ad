package dev.backchain.gc.cycles;

import dev.backchain.gc.CollectorContext;

/** Picks the one node that works for all. Nodes with the same view pick the same, and a restart does not win it back. */
public final class LeaderChoice {
    private LeaderChoice() {}

    /** The lowest life that is not excluded. */
    public static int eldest(CollectorContext context) {
        int eldest = context.self();
        for (int life : context.peers()) {
            eldest = Math.min(eldest, life);
        }
        return eldest;
    }
}
