package dev.backchain.protocol;

/** The most that clients can make a node keep beside its heap. docs/shared-memory.md says what happens past each. */
public final class NodeLimits {
    /** For all names together, each counting for {@link #nameBytes}. */
    public static final long NAME_BYTES = 128 << 20;

    /** Of one client. */
    public static final int HANDLES = 1 << 26;

    /** The operations of one client that have arrived and not yet started. */
    public static final long QUEUED_BYTES = 64 << 20;

    /** The operations that one other node has yet to answer, each counting for its {@link #weight}. */
    public static final int UNANSWERED = 1 << 21;

    /** The operations of one client that wait for a word to change. */
    public static final int CHANGE_WAITS = 1 << 17;

    public static final long REPLICA_BYTES = 256 << 20;
    public static final int CALL_LEVELS = 1 << 20;
    public static final int CLIENTS = 1024;

    /** Of one search that a user has asked to see. */
    public static final int SEARCH_STEPS = 50_000;

    /** So many bytes that are read or written, or characters of a name, count as one more operation. */
    public static final int BYTES_PER_OPERATION = 64;

    /** The most bytes that one operation reads or writes. */
    public static final int BYTES_PER_ACCESS = 1 << 20;

    private static final int BYTES_PER_NAME = 256;

    private NodeLimits() {}

    /** A little more than a node needs to remember this name. */
    public static long nameBytes(String name) {
        return BYTES_PER_NAME + (long) Character.BYTES * name.length();
    }

    /** How many operations one counts for that carries so many bytes, or a name of so many characters. */
    public static int weight(int bytes) {
        return 1 + bytes / BYTES_PER_OPERATION;
    }
}
