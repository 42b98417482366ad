package dev.backchain.gc.backlink;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.Heap;
import java.util.ArrayDeque;

/**
 * Takes the tables of ended passes apart, in bounded steps. If a pass has found garbage, it clears the slots of all its
 * entries on the way, and reclamation does the rest.
 */
final class PassCleanup {
    private static final int AT_ONCE = 8;

    private final CollectorContext context;
    private final Heap heap;
    private final MarkingTables entries;
    private final ArrayDeque<LocalPass> ended = new ArrayDeque<>(0);
    private boolean begun;
    private int nextToCondemn;
    private int nextSlot;

    PassCleanup(CollectorContext context, MarkingTables entries) {
        this.context = context;
        this.heap = context.heap();
        this.entries = entries;
    }

    void add(LocalPass share, boolean garbage) {
        if (garbage && share.touchedObject != 0) {
            context.revived(share.touchedObject);
        }
        share.condemned = garbage;
        for (int i = 0; !garbage && i < AT_ONCE && share.first != 0; i++) {
            entries.removeFirst(share);
        }
        if (share.first != 0) {
            ended.add(share);
        }
    }

    boolean isIdle() {
        return ended.isEmpty();
    }

    /** Returns how much of the budget it used. All are condemned first, so that clearing makes no suspects of them. */
    int step(int budget) {
        int used = 0;
        for (; used < budget && !ended.isEmpty(); used++) {
            LocalPass share = ended.element();
            if (!begun && share.condemned) {
                nextToCondemn = share.first;
            }
            begun = true;
            if (nextToCondemn != 0) {
                condemn(entries.ref(nextToCondemn));
                nextToCondemn = entries.nextInTable(nextToCondemn);
                if (nextToCondemn == 0) {
                    context.glimpse();
                }
            } else {
                clear(share);
            }
        }
        return used;
    }

    /** A suspect need not be looked at if a verdict on it is only waiting for its turn. */
    boolean condemnsNow(int ref) {
        boolean mayBe = !ended.isEmpty() && !heap.isProxy(ref);
        for (int entry = mayBe ? entries.firstFor(ref) : 0; entry != 0; entry = entries.nextForBlock(entry)) {
            if (entries.owner(entry).condemned) {
                condemn(ref);
                return true;
            }
        }
        return false;
    }

    /** A proxy is not condemned: its object may be alive, and be sent here again. */
    void condemn(int ref) {
        if (ref != 0 && !heap.isProxy(ref) && !heap.isDying(ref)) {
            context.condemn(ref);
        }
    }

    private void clear(LocalPass share) {
        int ref = share.condemned ? entries.ref(share.first) : 0;
        int slots = ref == 0 ? 0 : heap.slots(ref);
        if (nextSlot < slots) {
            heap.setSlot(ref, nextSlot++, 0);
        }
        if (nextSlot >= slots) {
            nextSlot = 0;
            entries.removeFirst(share);
        }
        if (share.first == 0) {
            ended.remove();
            begun = false;
        }
    }
}
