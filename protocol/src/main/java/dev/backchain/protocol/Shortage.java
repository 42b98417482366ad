package dev.backchain.protocol;

/** What a node has run out of. The value of a result with {@link Status#OUT_OF_MEMORY} names it, and the node. */
public enum Shortage {
    /** The heap is full after collecting and compacting. */
    HEAP,
    /** The heap is full, and the operation's time ran out before the nodes had finished collecting. */
    HEAP_STILL_COLLECTING,
    /** The node is within its limits, but its JVM has no room for more. */
    JVM,
    NAMES,
    HANDLES,
    WAITING_OPERATIONS,
    CALL_LEVELS;

    private static final int CODE_BITS = 8;
    private static final Shortage[] BY_CODE = values();

    /** The value for a result. It is never 0. */
    @SuppressWarnings("EnumOrdinal") // both ends are of one release
    public long at(int life) {
        return (long) life << CODE_BITS | ordinal();
    }

    public static Shortage of(long value) {
        int code = (int) value & ((1 << CODE_BITS) - 1);
        return code < BY_CODE.length ? BY_CODE[code] : HEAP;
    }

    public static int life(long value) {
        return (int) (value >>> CODE_BITS);
    }
}
