package dev.backchain.gc.backlink;

/**
 * Limits how many passes a node leads at once. A large batch of suspects may be many small cycles, which are best
 * searched all at once. It may also be one large graph, which each of its passes would walk again. So for a large batch
 * the limit starts at one, grows with each pass that turns out short, and halves with each long one.
 */
final class PassLimit {
    private static final int EXTRA_FOR_A_SLOW_SHORT_PASS = 8;

    private final int max;
    private int limitInLargeBatch = 1;
    private boolean largeBatch;
    private int extra;
    private int active;

    PassLimit(int max) {
        this.max = max;
    }

    boolean admitsAnother() {
        return active < (largeBatch ? limitInLargeBatch : max) + extra;
    }

    /** Whether this node leads a pass that is not stalled. */
    boolean hasActive() {
        return active > 0;
    }

    void onNewBatch(boolean isLarge) {
        largeBatch = isLarge;
        limitInLargeBatch = isLarge ? limitInLargeBatch : 1;
    }

    void onActive() {
        active++;
    }

    /**
     * A slow pass must not keep others from starting, so it raises the limit by the number that this returns. One that
     * has made few visits is only waiting for distant nodes and costs this one nothing, so it raises the limit further.
     */
    int onSlow(boolean isLong) {
        int granted = isLong ? 1 : EXTRA_FOR_A_SLOW_SHORT_PASS;
        extra += granted;
        return granted;
    }

    /** A pass has ended or stalled. {@code granted} is what {@link #onSlow} gave it, or 0. */
    void onInactive(boolean isLong, int granted) {
        assert active > 0 && extra >= granted;
        active--;
        extra -= granted;
        limitInLargeBatch = isLong ? Math.max(1, limitInLargeBatch / 2) : Math.min(max, limitInLargeBatch + 1);
    }
}
