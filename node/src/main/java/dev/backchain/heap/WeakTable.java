package dev.backchain.heap;

import it.unimi.dsi.fastutil.ints.Int2IntLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;

/** Internal. Which of a heap's objects are weak references, and to what. Both ends are always on the same node. */
public final class WeakTable {
    /** By weak reference; 0 once it is cleared. */
    private final Int2IntOpenHashMap referents = new Int2IntOpenHashMap(0);

    private final Int2IntLinkedOpenHashMap weakReferences = new Int2IntLinkedOpenHashMap(0);

    public boolean isWeakReference(int ref) {
        return !referents.isEmpty() && referents.containsKey(ref);
    }

    /** 0 if it is cleared, or is no weak reference. */
    public int referentOf(int weak) {
        return referents.isEmpty() ? 0 : referents.get(weak);
    }

    /** 0 if it has none. */
    public int weakReferenceTo(int ref) {
        return weakReferences.isEmpty() ? 0 : weakReferences.get(ref);
    }

    /** Whether a program could get this object from the other end of a weak reference. */
    public boolean isLinked(int ref) {
        return weakReferenceTo(ref) != 0 || referentOf(ref) != 0;
    }

    public boolean hasLinks() {
        return !weakReferences.isEmpty();
    }

    /** The objects that have a weak reference. */
    public int[] referents() {
        return weakReferences.keySet().toIntArray();
    }

    /** {@code referent} is 0 for one that is cleared already. */
    public void add(int weak, int referent) {
        referents.put(weak, referent);
        if (referent != 0) {
            weakReferences.put(referent, weak);
        }
    }

    /** Clears the weak reference to this object, and the object itself if it is one. */
    public void clear(int ref) {
        if (weakReferenceTo(ref) != 0) {
            referents.put(weakReferences.remove(ref), 0);
        }
        if (referentOf(ref) != 0) {
            weakReferences.remove(referents.put(ref, 0));
        }
    }

    /** The object is freed, or leaves this node. */
    public void remove(int ref) {
        if (!referents.isEmpty()) {
            clear(ref);
            referents.remove(ref);
        }
    }
}
