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

    /** Roots and slots that point to it. When there are none, every collector may have freed it. */
    int references = 1;

    /** Neither rooted nor stored so far, and held by its home until it is. */
    boolean newborn = true;

    long acquiredLine;

    /** Roots by thread. Mostly one thread has them all, and needs no table. */
    private long ownThread;

    private int ownRoots;
    private @Nullable Long2IntOpenHashMap otherRoots;

    /** The nodes that hold or need it, the home first. A hold is an index into this. */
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
        if (ownRoots == 0 || ownThread == thread) {
            ownThread = thread;
            ownRoots++;
            return;
        }
        if (otherRoots == null) {
            otherRoots = new Long2IntOpenHashMap(2);
        }
        otherRoots.addTo(thread, 1);
    }

    /** Returns false if that thread has no root on it. */
    boolean removeThreadRoot(long thread) {
        if (ownRoots > 0 && ownThread == thread) {
            ownRoots--;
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

    /** Returns whether this is the first time in that window. */
    boolean enlist(int hold, int window) {
        boolean first = holds[hold + WINDOW] != window;
        holds[hold + WINDOW] = window;
        return first;
    }
}
