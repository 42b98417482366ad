package dev.backchain.gc.backlink;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.Heap;

/** Carries out the end of a pass on one node: clears the slots of what is not live. Reclamation does the rest. */
final class Verdict {
    final Share share;

    private final CollectorContext context;
    private final Heap heap;
    private final PassTable table;
    private final Suspects suspects;
    private int nextToCondemn = 1;
    private int nextToClear = 1;
    private int nextSlot;

    Verdict(Share share, CollectorContext context, Suspects suspects) {
        this.share = share;
        this.context = context;
        this.heap = context.heap();
        this.table = share.table;
        this.suspects = suspects;
        if (share.takenUpLate != 0) {
            context.revived(share.takenUpLate);
        }
    }

    /** Garbage cannot gain a reference, except when a faulty trace names it. */
    void touch(int ref) {
        if (isGarbage(table.find(ref)) && !heap.isProxy(ref)) {
            context.revived(heap.id(ref));
            table.set(table.find(ref), PassTable.LIVE);
        }
    }

    boolean isDone() {
        return nextToClear == table.limit();
    }

    /** Returns how much of the budget it used. All are condemned first, so that clearing makes no suspects of them. */
    int step(int budget) {
        int used = 0;
        for (; used < budget && nextToCondemn < table.limit(); used++) {
            judge(nextToCondemn++);
        }
        context.glimpse();
        for (; used < budget && !isDone(); used++) {
            int ref = isGarbage(nextToClear) ? table.ref(nextToClear) : 0;
            int slots = ref == 0 ? 0 : heap.slots(ref);
            if (nextSlot < slots) {
                heap.setSlot(ref, nextSlot++, 0);
            }
            if (nextSlot >= slots) {
                nextToClear++;
                nextSlot = 0;
            }
        }
        return used;
    }

    private void judge(int entry) {
        int ref = table.ref(entry);
        if (isGarbage(entry)) {
            // A proxy is not condemned: its object may be alive, and be sent here again.
            if (!heap.isProxy(ref) && !heap.isDying(ref)) {
                context.condemn(ref);
            }
        } else if (ref != 0 && table.is(entry, PassTable.LIVE)) {
            keep(entry, ref);
        }
    }

    private void keep(int entry, int ref) {
        suspects.foundLive.add(ref);
        if (table.is(entry, PassTable.VOUCHED)) {
            // This pass may have counted on a reference whose loss the junior one was to look into.
            suspects.addAgain(ref);
        } else if (table.is(entry, PassTable.CHARGE) && share.isLedHere() && !share.avoided.isEmpty()) {
            // It may be live only on the strength of a node that was left out.
            if (share.avoided.intStream().allMatch(context.links()::isSilent)) {
                suspects.park(ref);
            } else {
                suspects.add(ref);
            }
        }
    }

    private boolean isGarbage(int entry) {
        return table.is(entry, PassTable.EXAMINED) && !table.is(entry, PassTable.LIVE | PassTable.GONE);
    }
}
