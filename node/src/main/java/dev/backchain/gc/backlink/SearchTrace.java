package dev.backchain.gc.backlink;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.Heap;
import dev.backchain.heap.RemoteBacklinks;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.wire.MarkingTable;
import dev.backchain.protocol.wire.SearchStep;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;

/**
 * One node's part in a search that a user asked to see. That is the plain search of Plurix, which knows no ranks: depth
 * first, with all referrers pushed at once and oldest first, and a root found only when it is popped.
 */
final class SearchTrace {
    private static final int SHOWN_PER_STEP = 32;
    private static final int MOST_PUSHED_SHOWN = 1 << 16;

    private final CollectorContext context;
    private final Heap heap;
    private final MarkingTables entries;
    private final List<SearchStep> steps = new ArrayList<>();
    private final IntArrayList entered = new IntArrayList();
    private final IntArrayList heldRemotely = new IntArrayList();
    private boolean metRoot;

    /** A Lamport clock, which puts the steps of all nodes into one order. It travels in place of a depth. */
    private int lastNumber;

    SearchTrace(CollectorContext context, MarkingTables entries) {
        this.context = context;
        this.heap = context.heap();
        this.entries = entries;
    }

    void entered(int entry) {
        entered.add(entry);
    }

    /** Pops an entry, and returns how many it pushed. */
    int examine(LocalPass share) {
        int entry = share.handleStack.popInt();
        int ref = entries.ref(entry);
        if (ref == 0) {
            return 0;
        }
        context.visit();
        int below = share.handleStack.size();
        if (!heap.isRooted(ref)) {
            for (int referrer : heap.referrersOldestFirst(ref)) {
                share.reach(referrer, entry, 0, 0, 0);
            }
            heldRemotely.add(entry);
        }
        record(share, ref, below);
        if (heap.isRooted(ref)) {
            metRoot = true;
            // Only the proxies that other nodes have asked about are still wanted.
            share.handleStack.removeIf(waiting -> entries.toward(waiting) != 0);
            heldRemotely.clear();
        }
        return Math.max(0, share.handleStack.size() - below);
    }

    /** Other nodes are asked once the stack is empty. */
    void addLeads(SearchRequest inquiry) {
        RemoteBacklinks remote = heap.remoteBacklinks();
        while (!heldRemotely.isEmpty()) {
            int ref = entries.ref(heldRemotely.popInt());
            for (int backlink = remote.first(ref); backlink != 0; backlink = remote.next(backlink)) {
                inquiry.addLead(heap.id(ref), PendingQuestions.pack(remote.holder(backlink), lastNumber, 0, false));
            }
        }
    }

    boolean metRoot() {
        return metRoot;
    }

    void witness(int number) {
        lastNumber = Math.max(lastNumber, number);
    }

    List<SearchStep> steps() {
        return steps;
    }

    /** What lies on the stack from {@code below} up was pushed for {@code ref}. */
    private void record(LocalPass share, int ref, int below) {
        lastNumber++;
        // The first root is always kept, because it decides the search.
        if (steps.size() >= NodeLimits.SEARCH_STEPS && (metRoot || !heap.isRooted(ref))) {
            steps.set(
                    steps.size() - 1,
                    steps.get(steps.size() - 1).toBuilder()
                            .setLaterStepsOmitted(true)
                            .build());
            return;
        }
        SearchStep.Builder step = SearchStep.newBuilder()
                .setNumber(lastNumber)
                .setPopped(heap.id(ref))
                .setRooted(heap.isRooted(ref));
        MarkingTable.Builder table = step.getTableBuilder().setPass(share.pass);
        ids(share.handleStack, share.handleStack.size() - SHOWN_PER_STEP, table::addHandleStack);
        ids(entered, entered.size() - SHOWN_PER_STEP, table::addEntries);
        ids(share.handleStack, Math.max(below, share.handleStack.size() - MOST_PUSHED_SHOWN), step::addPushed);
        RemoteBacklinks remote = heap.remoteBacklinks();
        for (int link = remote.first(ref); link != 0; link = remote.next(link)) {
            step.addHolders(remote.holder(link));
        }
        steps.add(step.build());
    }

    private void ids(IntArrayList list, int from, LongConsumer sink) {
        for (int i = Math.max(0, from); i < list.size(); i++) {
            if (entries.ref(list.getInt(i)) != 0) {
                sink.accept(heap.id(entries.ref(list.getInt(i))));
            }
        }
    }
}
