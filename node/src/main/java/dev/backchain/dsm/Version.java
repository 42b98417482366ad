package dev.backchain.dsm;

/**
 * One bind or unbind of a name, in the order of all of them.
 *
 * @param home the life whose object was bound; 0 for an unbind, which wins a tie
 */
record Version(long time, int home) {
    static final Version NONE = new Version(0, 0);

    boolean isAbove(Version other) {
        return time != other.time ? time > other.time : Integer.compareUnsigned(home - 1, other.home - 1) > 0;
    }

    Version max(Version other) {
        return other.isAbove(this) ? other : this;
    }
}
