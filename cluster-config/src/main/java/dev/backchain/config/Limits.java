package dev.backchain.config;

import dev.backchain.text.Sizes;
import java.time.Duration;

/** The most that Backchain accepts. Input past a limit is refused before anything runs. */
public final class Limits {
    /** Nodes in a cluster. */
    public static final int MAX_NODES = 2047;

    /** Pointer slots in one object. */
    public static final int MAX_SLOTS = 1 << 24;

    /** Scalar bytes in one object. */
    public static final int MAX_SCALAR_BYTES = 1 << 30;

    /** The smallest heap of a node. */
    public static final long MIN_HEAP_BYTES = 256;

    /** The largest heap of a node, given a JVM with that much memory. */
    public static final long MAX_HEAP_BYTES = (8L << 30) - (1L << 20);

    /** Characters in a name or a label. */
    public static final int MAX_NAME_CHARS = 1024;

    /** Bytes in one line of a text file. */
    public static final int MAX_LINE_BYTES = 1 << 20;

    /** Characters in a cluster file. */
    public static final int MAX_CLUSTER_FILE_CHARS = 4 << 20;

    /** Units of work in one step of a collector. */
    public static final int MAX_STEP = 1 << 20;

    /** The longest wait, timeout or latency. */
    public static final Duration MAX_DURATION = Duration.ofDays(3650);

    private Limits() {}

    /** Returns {@code bytes} if a node in this JVM can have such a heap; throws {@link InputException} if not. */
    public static long checkHeap(long bytes) {
        if (bytes < MIN_HEAP_BYTES || bytes > MAX_HEAP_BYTES) {
            throw new InputException("a heap must be from " + MIN_HEAP_BYTES + " bytes to "
                    + Sizes.format(MAX_HEAP_BYTES) + ", not " + Sizes.format(bytes));
        }
        long jvmBytes = Runtime.getRuntime().maxMemory();
        if (bytes > jvmBytes) {
            throw new InputException("a heap of " + Sizes.format(bytes) + " is too large for this JVM, which may use "
                    + Sizes.describe(jvmBytes) + "; ask for less, or " + suggestMoreMemory(bytes));
        }
        return bytes;
    }

    /** Internal. Advice on a larger {@code -Xmx}, which leaves room to copy a heap of that size when it grows. */
    public static String suggestMoreMemory(long heapBytes) {
        long bytes = Math.max(3 * heapBytes, 2 * Math.min(Runtime.getRuntime().maxMemory(), Long.MAX_VALUE / 4));
        long step = bytes > 1L << 30 ? 1L << 30 : 64L << 20;
        return "give the JVM more, such as -Xmx" + Sizes.format((bytes + step - 1) / step * step);
    }

    static int checkNodes(int count) {
        if (count < 1 || count > MAX_NODES) {
            throw new InputException("nodes must be from 1 to " + MAX_NODES + ", not " + count);
        }
        return count;
    }

    static Duration checkDuration(String what, Duration duration, boolean mayBeZero) {
        if (duration.isNegative() || (duration.isZero() && !mayBeZero) || duration.compareTo(MAX_DURATION) > 0) {
            throw new InputException(what + " must be " + (mayBeZero ? "at least" : "more than") + " 0 and at most "
                    + MAX_DURATION.toDays() + " days");
        }
        return duration;
    }

    static String checkName(String what, String name) {
        if (name.isBlank() || name.length() > MAX_NAME_CHARS) {
            throw new InputException(what + " must have from 1 to " + MAX_NAME_CHARS + " characters");
        }
        return name;
    }
}
