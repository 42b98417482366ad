package dev.backchain.gc.groups;

/**
 * Decides which level this node asks for next. While the program keeps losing references, each level comes half as often as the one
 * below. When it stops, the levels come one after the other, up to the whole cluster.
 */
final class GroupSchedule {
    private static final int NO_LEVEL = -1;

    /** The highest level that is sure to mark after this node's last loss. */
    private int coveredLevel = Levels.WHOLE;

    private boolean isLeftOut;
    private boolean isHurried;
    private int requests;

    /** Something may have become garbage, or a node that groups have had to do without is back. */
    void startOver() {
        coveredLevel = NO_LEVEL;
    }

    /** A node that is dropped from a group, and that no other takes in, still collects by itself. */
    void setLeftOut(boolean leftOut) {
        isLeftOut = leftOut;
    }

    /** Somebody waits for all garbage to go, so the small groups would only add work. */
    void hurry() {
        isHurried = true;
    }

    /** Returns whether this node needed that level. */
    boolean cover(int level) {
        boolean wasNeeded = level > coveredLevel;
        coveredLevel = Math.max(coveredLevel, level);
        isHurried &= level < Levels.WHOLE;
        return wasNeeded;
    }

    boolean wantsGroup() {
        return coveredLevel < Levels.WHOLE || isLeftOut;
    }

    int nextLevel() {
        if (coveredLevel == Levels.WHOLE) {
            return 0;
        }
        int level = coveredLevel == NO_LEVEL ? Integer.numberOfTrailingZeros(++requests) : coveredLevel + 1;
        return isHurried ? Levels.WHOLE : Math.min(level, Levels.WHOLE);
    }
}
