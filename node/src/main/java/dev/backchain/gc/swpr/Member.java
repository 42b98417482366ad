package dev.backchain.gc.swpr;

import org.jspecify.annotations.Nullable;

/** What a block keeps while it takes part in a collection. */
final class Member {
    enum State {
        /** It makes its edges phantom, and passes on the waves of its collection. */
        PHANTOM,
        /** It has left the collection, and is restoring its edges. */
        BUILDING,
        /** It has been found dead, and is telling its targets. */
        DELETING,
        /** A dead proxy that is not yet freed. Its object may be alive and be sent here again, and then it has to build. */
        DELETED
    }

    /** Who waits for a RETURN: the source of this edge, if it still has this ticket. */
    record Sender(Edge edge, long ticket) {}

    final int ref;
    State state = State.PHANTOM;
    Wave wave;

    /** Names this block's part in this wave, so that a RETURN for an earlier one is not counted. */
    long ticket;

    boolean isInitiator;

    /** The sender that brought the wave, until it has been answered. */
    @Nullable
    Sender parent;

    /** The edges from this one on have yet to be told of the present state and wave. */
    int nextEdge;

    long awaitedReturns;

    /** How many edges have brought this wave's RECOVER. */
    long recovered;

    boolean isDisturbed;

    /** For a proxy: whether its home takes its edge for phantom. */
    boolean hasPhantomEdge;

    boolean isQueued;
    int visits;

    Member(int ref, Wave wave) {
        this.ref = ref;
        this.wave = wave;
    }

    boolean isPhantom() {
        return state == State.PHANTOM;
    }

    /** For the report. */
    String describe() {
        return switch (state) {
            case PHANTOM ->
                (wave.recovers() ? "recovering in " : "phantom in ")
                        + wave.collectionName()
                        + (isInitiator ? ", initiator" : "");
            case BUILDING -> "building";
            case DELETING, DELETED -> "deleted";
        };
    }
}
