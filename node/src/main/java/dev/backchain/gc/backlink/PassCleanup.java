package dev.backchain.gc.backlink;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.Heap;
import java.util.ArrayDeque;

/**
 * Empties the tables of passes that are over, in bounded steps. If a pass has found garbage, it also clears the slots
 * of all its blocks, which are then freed like any others that nothing refers to.
 */
final class PassCleanup {
    /** Most tables are this small, and so never have to be queued. */
    private static final int ENTRIES_REMOVED_AT_ONCE = 8;

    private final CollectorContext context;
    private final Heap heap;
    private final MarkingTables<LocalPass> tables;
    private final ArrayDeque<LocalPass> queue = new ArrayDeque<>(0);

    // How far the pass at the head of the queue has got.
    private boolean begun;
    private int nextToCondemn;
    private int nextToUnlink;
    private int nextSlot;

    PassCleanup(CollectorContext context, MarkingTables<LocalPass> tables) {
        this.context = context;
        this.heap = context.heap();
        this.tables = tables;
    }

    void add(LocalPass pass) {
        assert !pass.isOpen();
        for (int i = 0;
                !pass.isCondemned()
                        && i < ENTRIES_REMOVED_AT_ONCE
                        && !pass.table().isEmpty();
                i++) {
            tables.removeFirst(pass.table());
        }
        if (!pass.table().isEmpty()) {
            queue.add(pass);
        }
    }

    boolean isIdle() {
        return queue.isEmpty();
    }

    /**
     * Returns how much of the budget it used. It condemns a whole table first, so that clearing makes no suspects in
     * it.
     */
    int step(int budget) {
        int used = 0;
        for (; used < budget && !queue.isEmpty(); used++) {
            LocalPass pass = queue.element();
            if (!begun && pass.isCondemned()) {
                nextToCondemn = pass.table().first();
                nextToUnlink = nextToCondemn;
            }
            begun = true;
            if (nextToCondemn != 0) {
                condemn(tables.ref(nextToCondemn));
                nextToCondemn = tables.nextInTable(nextToCondemn);
                if (nextToCondemn == 0) {
                    context.showProgress();
                }
            } else if (nextToUnlink != 0) {
                used += clearNextReferrers(budget - used);
            } else {
                clearNextSlot(pass);
            }
        }
        return used;
    }

    /** A suspect needs no pass if it is in a table of garbage that is only waiting for its turn here. */
    boolean condemnIfProvedDead(int ref) {
        boolean possible = !queue.isEmpty() && !heap.isProxy(ref);
        for (int entry = possible ? tables.firstForBlock(ref) : 0; entry != 0; entry = tables.nextForBlock(entry)) {
            if (tables.owner(entry).isCondemned()) {
                condemn(ref);
                return true;
            }
        }
        return false;
    }

    /** A proxy is not condemned, because its object may be alive and be sent here again. */
    void condemn(int ref) {
        if (ref != 0 && !heap.isProxy(ref) && !heap.isDying(ref)) {
            context.condemn(ref);
        }
    }

    /** Clearing all pointers to one block together misses the processor's cache less often than clearing them slot by slot. */
    private int clearNextReferrers(int max) {
        int ref = tables.ref(nextToUnlink);
        int cleared = ref == 0 ? 0 : heap.clearDyingReferrers(ref, max);
        if (cleared < max) {
            nextToUnlink = tables.nextInTable(nextToUnlink);
        }
        return cleared;
    }

    private void clearNextSlot(LocalPass pass) {
        int ref = pass.isCondemned() ? tables.ref(pass.table().first()) : 0;
        int slots = ref == 0 ? 0 : heap.slots(ref);
        if (nextSlot < slots) {
            heap.setSlot(ref, nextSlot++, 0);
        }
        if (nextSlot >= slots) {
            nextSlot = 0;
            tables.removeFirst(pass.table());
        }
        if (pass.table().isEmpty()) {
            queue.remove();
            begun = false;
        }
    }
}
