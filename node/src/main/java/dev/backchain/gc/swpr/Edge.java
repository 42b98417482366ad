package dev.backchain.gc.swpr;

/**
 * A pointer to a block of this node: from a slot, or from another node's proxy. Its word is the weight that its source had when
 * the edge was last built, or one of the constants.
 *
 * @param source the object with the slot; 0 for a proxy on another node
 * @param place the slot, or the life that has the proxy
 */
record Edge(int source, int place, int target) {
    /** The word of an edge that a collection has taken out of its target's strong and weak counts. */
    static final long PHANTOM = -1;

    /** A phantom edge whose source has been found dead. That it goes is no sign of the program's work. */
    static final long DELETED = -2;

    static Edge fromHolder(int life, int target) {
        return new Edge(0, life, target);
    }

    static boolean isPhantom(long word) {
        return word < 0;
    }

    boolean isRemote() {
        return source == 0;
    }
}
