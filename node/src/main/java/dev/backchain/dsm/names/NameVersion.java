package dev.backchain.dsm.names;

import dev.backchain.net.Membership;

/**
 * One bind or unbind of a name, in the order of all of them.
 *
 * @param home the life whose object was bound; 0 for an unbind, which wins a tie
 */
record NameVersion(long time, int home) {
    static final NameVersion NONE = new NameVersion(0, 0);

    /** A version from a message. Its home may be a life that this node has not heard of yet. */
    static NameVersion heard(long time, int home, Membership membership) {
        return new NameVersion(time, home == 0 ? 0 : membership.learn(home));
    }

    boolean isAbove(NameVersion other) {
        return time != other.time ? time > other.time : Integer.compareUnsigned(home - 1, other.home - 1) > 0;
    }

    NameVersion max(NameVersion other) {
        return other.isAbove(this) ? other : this;
    }
}
