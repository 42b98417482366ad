package dev.backchain.heap;

import java.util.BitSet;

/**
 * Internal. What a heap needs for objects that change their home. A heap has none of this until the first one does.
 *
 * <p>A ref stays the same when its proxy becomes the object, or the reverse. The new block is allocated beforehand as a
 * <em>spare</em>: a rooted block that is no object, and that nothing points to. So the change itself cannot fail.
 */
public final class Relocation {
    private final Heap heap;
    private final Space space;
    private final MasterPointers masters;
    private final Tracking tracking;
    private final Layout layout;
    private final ProxyIndex index;

    /** By ref: the id of an object that has moved here. */
    private final SparseWords ids = new SparseWords();

    /** By ref: the home of a proxy's object, if that has been told. */
    private final SparseWords homes = new SparseWords();

    private final BitSet spares = new BitSet();
    private long movedIn;
    private long movedOut;

    Relocation(Heap heap, MasterPointers masters, Tracking tracking, ProxyIndex index) {
        this.heap = heap;
        this.space = heap.space();
        this.masters = masters;
        this.tracking = tracking;
        this.layout = tracking.layout();
        this.index = index;
    }

    /** Returns a spare, or 0 when the heap is full. One with no slots and no bytes can become a proxy. */
    public int allocateSpare(int slots, int scalarBytes) {
        int spare = heap.allocateBlock(slots, scalarBytes);
        if (spare != 0) {
            spares.set(spare);
            heap.addRoot(spare);
        }
        return spare;
    }

    public void freeSpare(int spare) {
        for (int slot = heap.slots(spare) - 1; slot >= 0; slot--) {
            heap.clearSlot(spare, slot);
        }
        spares.clear(spare);
        heap.release(spare);
    }

    public boolean isSpare(int ref) {
        return spares.get(ref);
    }

    public void setHome(int proxy, int life) {
        homes.set(proxy, life);
    }

    /** The proxy becomes the object, with the contents of the spare. */
    public void becomeObject(int proxy, int spare) {
        ids.set(proxy, heap.id(proxy));
        homes.set(proxy, 0);
        exchangeBlocks(proxy, spare);
        layout.set(masters.address(spare), Layout.PROXY, false);
        space.arena().setLong(masters.address(spare) + Layout.PROXY_ID, 0);
        freeSpare(spare);
        movedIn++;
        heap.countProxies(-1, heap.requestedBytes(proxy));
    }

    /** The object becomes a proxy, and lets go of what it points to. */
    public void becomeProxy(int ref, int spare, int home) {
        long id = heap.id(ref);
        if (ids.get(ref) == 0) {
            // The id lives on elsewhere, so the next object with this ref must get another.
            masters.nextGeneration(ref);
            ids.set(ref, id);
            index.add(id, ref);
        }
        heap.countProxies(1, -heap.requestedBytes(ref));
        exchangeBlocks(ref, spare);
        layout.set(masters.address(ref), Layout.PROXY, true);
        space.arena().setLong(masters.address(ref) + Layout.PROXY_ID, id);
        ids.set(ref, 0);
        homes.set(ref, home);
        freeSpare(spare);
        movedOut++;
    }

    public long movedIn() {
        return movedIn;
    }

    public long movedOut() {
        return movedOut;
    }

    /** The id of an object that has moved here; 0 for any other block. */
    long idOf(int ref) {
        return ids.get(ref);
    }

    /** 0 unless {@link #setHome} has been called. */
    int homeOf(int proxy) {
        return (int) homes.get(proxy);
    }

    void freeing(int ref) {
        if (ids.get(ref) != 0) {
            index.remove(ids.get(ref), ref);
            ids.set(ref, 0);
        }
        homes.set(ref, 0);
    }

    /** The two refs exchange their blocks, and each keeps its roots and its referrers. */
    private void exchangeBlocks(int ref, int spare) {
        int before = masters.address(ref);
        int after = masters.address(spare);
        layout.exchangeHeaders(before, after);
        masters.setAddress(ref, after);
        masters.setAddress(spare, before);
        ((Tracking.Backward) tracking).referrersMoved(before, after);
    }
}
