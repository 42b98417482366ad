package dev.backchain.heap;

/**
 * How much a heap remembers of who points to a block.
 *
 * @param countBits for {@link Style#COUNTS}: the width of a count, which sticks at its highest value
 */
public record TrackingKind(Style style, int countBits) {
    public static final TrackingKind BACKLINKS = new TrackingKind(Style.BACKLINKS, 0);
    public static final TrackingKind BACKCHAIN = new TrackingKind(Style.BACKCHAIN, 0);
    public static final TrackingKind NONE = new TrackingKind(Style.COUNTS, 0);

    /** Internal. No tracking, and a header word that belongs to the collector. */
    public static final TrackingKind SPARE_WORD = new TrackingKind(Style.SPARE_WORD, 0);

    /** How the referrers are recorded. */
    public enum Style {
        BACKLINKS,
        BACKCHAIN,
        COUNTS,
        /** Internal. */
        SPARE_WORD
    }

    /** A count of referrers, so many bits wide. */
    public static TrackingKind counts(int bits) {
        return new TrackingKind(Style.COUNTS, bits);
    }

    Tracking create(Space space) {
        return switch (style) {
            case BACKLINKS -> new Backlinks(space);
            case BACKCHAIN -> new Backchain(space.arena());
            case COUNTS -> new Counts(space.arena(), countBits, countBits > 0);
            case SPARE_WORD -> new Counts(space.arena(), 0, true);
        };
    }
}
