package dev.backchain.gc.backlink;

/** Limits how many passes a node leads at once. */
final class PassLimit {
    private static final int EXTRA_FOR_A_SLOW_SHORT_PASS = 8;

    private int limit;
    private int active;

    PassLimit(int limit) {
        this.limit = limit;
    }

    boolean admitsAnother() {
        return active < limit;
    }

    /** Whether this node leads a pass that is not stalled. */
    boolean hasActive() {
        return active > 0;
    }

    void onActive() {
        active++;
    }

    /**
     * A slow pass must not keep others from starting, so it raises the limit by the number that this returns. One that has
     * made few visits is only waiting for distant nodes and costs this one nothing, so it raises the limit further.
     */
    int onSlow(boolean isLong) {
        int granted = isLong ? 1 : EXTRA_FOR_A_SLOW_SHORT_PASS;
        limit += granted;
        return granted;
    }

    /** A pass has ended or stalled. {@code granted} is what {@link #onSlow} gave it, or 0. */
    void onInactive(int granted) {
        assert active > 0;
        active--;
        limit -= granted;
    }
}
