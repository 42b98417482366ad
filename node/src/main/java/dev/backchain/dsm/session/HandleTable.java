package dev.backchain.dsm.session;

import dev.backchain.dsm.references.References;
import dev.backchain.heap.JvmRoom;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Shortage;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What the numbers of one client's handles stand for: each a ref, or {@link References#LOST}. */
final class HandleTable {
    private static final int VACANT = References.LOST - 1;
    private static final int MAX_BASE = 1 << 30;

    /** Vacant entries form a list: each holds {@link #VACANT} minus the index of the next. */
    private int[] refs = {VACANT, VACANT};

    /** Handles up to this one are an earlier connection's, and lost. {@link #refs} counts from here. */
    private int base;

    private int limit = 1;
    private int firstVacant;
    private int size;

    void continueAfter(int lastHandle) {
        if (lastHandle < 0 || lastHandle > MAX_BASE) {
            throw new ProtocolException("the client has used up its handles; attach again");
        }
        base = lastHandle;
    }

    int size() {
        return size;
    }

    int first() {
        return base + 1;
    }

    int last() {
        return base + limit - 1;
    }

    /** Must come before {@link #add}. Returns null if there is room for another handle. */
    @Nullable
    Shortage reserve(JvmRoom jvm) {
        return firstVacant != 0 || limit < refs.length ? null : grow(jvm);
    }

    private @Nullable Shortage grow(JvmRoom jvm) {
        if (limit > NodeLimits.HANDLES) {
            return Shortage.HANDLES;
        }
        int length = Math.min(limit + limit / 2, NodeLimits.HANDLES + 1);
        Runnable copy = () -> refs = Arrays.copyOf(refs, length);
        return jvm.growArray((long) limit * Integer.BYTES, (long) length * Integer.BYTES, copy) ? null : Shortage.JVM;
    }

    int add(int ref) {
        int entry = firstVacant;
        if (entry != 0) {
            firstVacant = VACANT - refs[entry];
        } else {
            entry = limit++;
        }
        refs[entry] = ref;
        size++;
        return base + entry;
    }

    int get(int handle) {
        int entry = handle - base;
        if (entry > 0 && entry < limit && refs[entry] > VACANT) {
            return refs[entry];
        }
        if (handle > 0 && entry <= 0) {
            return References.LOST;
        }
        throw new ProtocolException("handle " + handle + " is not held");
    }

    /** Like {@link #get}, but 0 for a handle that is not held or is lost. */
    int peek(int handle) {
        return handle >= base && handle - base < limit ? Math.max(refs[handle - base], 0) : 0;
    }

    /** Returns what it stood for. */
    int remove(int handle) {
        int ref = get(handle);
        if (handle > base) {
            refs[handle - base] = VACANT - firstVacant;
            firstVacant = handle - base;
            size--;
        }
        return ref;
    }

    void lose(int handle) {
        refs[handle - base] = References.LOST;
    }
}
