package dev.backchain.gc.backlink;

import dev.backchain.protocol.Ids;

/**
 * A place where a search has to go on: "search backward from your proxy for this object". In a message it takes two
 * words, the object's id and this one:
 *
 * <pre>
 *  58   28 27     24      23      22   0
 * | depth | descent | neverAsked | life |
 * </pre>
 *
 * @param objectId 0 if the node is only to resume with what is on its handle stack
 * @param life the node to ask
 * @param depth the {@link MarkingTables#depth} of the proxy
 * @param descent the {@link MarkingTables#descent} of the proxy
 * @param neverAsked whether no search has met this remote backlink before
 */
record Question(long objectId, int life, int depth, int descent, boolean neverAsked) {
    static final int WORDS = 2;

    private static final long NEVER_ASKED = 1L << Ids.LIFE_BITS;
    private static final int DESCENT_SHIFT = Ids.LIFE_BITS + 1;
    private static final int DESCENT_BITS = 4;
    private static final int DEPTH_SHIFT = DESCENT_SHIFT + DESCENT_BITS;

    static Question resume(int life, int depth) {
        return new Question(0, life, depth, 0, false);
    }

    static Question unpack(long objectId, long packed) {
        int depth = (int) (packed >>> DEPTH_SHIFT) & Integer.MAX_VALUE;
        int descent = (int) (packed >>> DESCENT_SHIFT) & ((1 << DESCENT_BITS) - 1);
        return new Question(objectId, Ids.home(packed), depth, descent, (packed & NEVER_ASKED) != 0);
    }

    long packed() {
        return (long) depth << DEPTH_SHIFT | (long) descent << DESCENT_SHIFT | (neverAsked ? NEVER_ASKED : 0) | life;
    }

    boolean isResumption() {
        return objectId == 0;
    }
}
