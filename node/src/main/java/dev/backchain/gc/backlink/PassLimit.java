package dev.backchain.gc.backlink;

/**
 * How many passes a node leads side by side. A crowd of suspects may be many small cycles, which are best searched all
 * at once, or one large graph, which each of its passes would walk again. So the throttle opens as passes turn out short.
 */
final class PassLimit {
    /** A short pass that is old waits for distant nodes, and costs this one nothing: it makes room for more. */
    private static final int PLACES_FOR_A_SLOW_PASS = 8;

    private final int widest;
    private int width = 1;
    private boolean crowded;
    private int extra;

    PassLimit(int widest) {
        this.widest = widest;
    }

    boolean admits(int moving) {
        return moving < (crowded ? width : widest) + extra;
    }

    void beginBatch(boolean isCrowd) {
        crowded = isCrowd;
        width = crowded ? width : 1;
    }

    /** However long a pass takes, it soon stops keeping others from starting. */
    void aged(Leader leader) {
        leader.placesGiven = leader.isLong() ? 1 : PLACES_FOR_A_SLOW_PASS;
        extra += leader.placesGiven;
    }

    void left(Leader leader) {
        extra -= leader.placesGiven;
        leader.placesGiven = 0;
        width = leader.isLong() ? Math.max(1, width / 2) : Math.min(widest, width + 1);
    }
}
