package dev.backchain.gc.backlink;

import dev.backchain.heap.Heap;
import dev.backchain.heap.RemoteBacklinks;
import dev.backchain.protocol.wire.MarkingTable;
import dev.backchain.protocol.wire.SearchStep;
import java.util.ArrayList;
import java.util.List;

/** The steps that one node took in a search that a user asked to see. */
final class SearchTrace {
    private static final int SHOWN_PER_STEP = 32;

    private final List<SearchStep> steps = new ArrayList<>();

    /** A Lamport clock, which puts the steps of all nodes into one order. */
    private long lastNumber;

    /** The top of the handle stack and the newest entries, at most {@code most} of each. */
    static MarkingTable describe(Share share, Heap heap, int most) {
        MarkingTable.Builder shown = MarkingTable.newBuilder().setPass(Passes.plain(share.pass));
        PassTable table = share.table;
        for (int i = Math.max(0, share.handleStack.size() - most); i < share.handleStack.size(); i++) {
            if (!table.is(share.handleStack.getInt(i), PassTable.GONE)) {
                shown.addHandleStack(heap.id(table.ref(share.handleStack.getInt(i))));
            }
        }
        for (int entry = Math.max(1, table.limit() - most); entry < table.limit(); entry++) {
            if (table.is(entry, PassTable.GONE)) {
                continue;
            }
            shown.addEntries(heap.id(table.ref(entry)));
            if (table.is(entry, PassTable.LIVE)) {
                shown.addLive(heap.id(table.ref(entry)));
            }
        }
        return shown.build();
    }

    /** Records the popping of {@code ref}; what lies on the stack from {@code bottom} up was pushed for it. */
    void record(Share share, Heap heap, int ref, int bottom) {
        SearchStep.Builder step = SearchStep.newBuilder()
                .setNumber(++lastNumber)
                .setPopped(heap.id(ref))
                .setRooted(heap.isRooted(ref))
                .setTable(describe(share, heap, SHOWN_PER_STEP));
        for (int i = bottom; i < share.handleStack.size(); i++) {
            step.addPushed(heap.id(share.table.ref(share.handleStack.getInt(i))));
        }
        RemoteBacklinks remote = heap.remoteBacklinks();
        for (int link = remote.first(ref); link != 0; link = remote.next(link)) {
            step.addHolders(remote.holder(link));
        }
        steps.add(step.build());
    }

    void witness(long number) {
        lastNumber = Math.max(lastNumber, number);
    }

    long lastNumber() {
        return lastNumber;
    }

    List<SearchStep> steps() {
        return steps;
    }
}
