package dev.backchain.protocol;

/**
 * What one node can say of an object, given only its id. It is the value of a result.
 *
 * @param life where the object went from that node, if it has {@link Kind#LEFT}
 * @param serial tells two departures of one object apart
 */
public record Whereabouts(Kind kind, int life, int serial) {
    public static final Whereabouts UNKNOWN = new Whereabouts(Kind.UNKNOWN, 0, 0);
    public static final Whereabouts HERE = new Whereabouts(Kind.HERE, 0, 0);
    public static final Whereabouts FREED = new Whereabouts(Kind.FREED, 0, 0);

    private static final int KIND_BITS = 2;
    private static final Kind[] BY_CODE = Kind.values();

    /** The kinds of answer. */
    public enum Kind {
        /** This comes first, so that the usual answer to a watch has no value. */
        FREED,
        HERE,
        LEFT,
        /** It was never there, or so long ago that the node has forgotten. */
        UNKNOWN
    }

    public static Whereabouts of(long value) {
        return new Whereabouts(BY_CODE[(int) value & ((1 << KIND_BITS) - 1)], Ids.home(value >>> KIND_BITS), (int)
                (value >>> Integer.SIZE));
    }

    @SuppressWarnings("EnumOrdinal") // both ends are of one release
    public long value() {
        return (long) serial << Integer.SIZE | (long) life << KIND_BITS | kind.ordinal();
    }
}
