package dev.backchain.workload.trace;

import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What the replay remembers of an object that the trace may still name. */
final class TraceObject {
    private static final int NODE = 0;
    private static final int ROOTS = 1;
    private static final int HANDLE = 2;
    private static final int WINDOW = 3;
    private static final int FIELDS = 4;

    final long name;
    final int serial;
    final int bytes;
    final @Nullable TraceObject[] slots;

    /** Its id in the cluster; 0 until it has been allocated there. */
    long id;

    /** How many roots and slots point to it. At 0, a collector may have freed it. */
    int references = 1;

    /** It has not been rooted or stored yet, and its home holds it until then. */
    boolean newborn = true;

    /** The line for which its home last acquired it by id, for error messages. */
    long acquiredLine;

    /** The roots of each thread. Usually one thread has them all, so the first thread needs no table. */
    private long firstThread;

    private int firstThreadRoots;
    private @Nullable Long2IntOpenHashMap otherRoots;

    /**
     * One hold for each node that holds or needs the object, the home's first. A hold is {@link #FIELDS} ints of this
     * array, and is named by the index of the first.
     */
    private int[] holds = new int[FIELDS];

    TraceObject(long name, int serial, int home, int bytes, int slots) {
        this.name = name;
        this.serial = serial;
        this.bytes = bytes;
        this.slots = new TraceObject[slots];
        holds[NODE] = home;
    }

    int home() {
        return holds[NODE];
    }

    void addThreadRoot(long thread) {
        if (firstThreadRoots == 0 || firstThread == thread) {
            firstThread = thread;
            firstThreadRoots++;
            return;
        }
        if (otherRoots == null) {
            otherRoots = new Long2IntOpenHashMap(2);
        }
        otherRoots.addTo(thread, 1);
    }

    /** Returns false if that thread has no root on it. */
    boolean removeThreadRoot(long thread) {
        if (firstThreadRoots > 0 && firstThread == thread) {
            firstThreadRoots--;
            return true;
        }
        if (otherRoots == null || otherRoots.get(thread) == 0) {
            return false;
        }
        otherRoots.addTo(thread, -1);
        return true;
    }

    int hold(int node) {
        int hold = 0;
        while (hold < holds.length && holds[hold + NODE] != node) {
            hold += FIELDS;
        }
        if (hold == holds.length) {
            holds = Arrays.copyOf(holds, hold + FIELDS);
            holds[hold + NODE] = node;
        }
        return hold;
    }

    int node(int hold) {
        return holds[hold + NODE];
    }

    int roots(int hold) {
        return holds[hold + ROOTS];
    }

    void addRoots(int hold, int change) {
        holds[hold + ROOTS] += change;
    }

    /** The node's handle on it, or 0. */
    int handle(int hold) {
        return holds[hold + HANDLE];
    }

    void setHandle(int hold, int handle) {
        holds[hold + HANDLE] = handle;
    }

    /** Notes that the hold is used in that window. Returns true the first time. */
    boolean markUsedIn(int hold, int window) {
        boolean first = holds[hold + WINDOW] != window;
        holds[hold + WINDOW] = window;
        return first;
    }
}
