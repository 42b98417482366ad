package dev.backchain.gc.backlink;

import dev.backchain.heap.Heap;
import dev.backchain.protocol.wire.Block;
import dev.backchain.protocol.wire.HeapPage;
import dev.backchain.protocol.wire.MarkingTable;
import java.util.function.LongConsumer;

/** Shows the collector's state to people, and checks its invariant for {@code explore}. It changes nothing. */
record CollectorSnapshot(Heap heap, Suspects suspects, Passes passes) {
    private static final int MOST_TABLES = 64;
    private static final int SHOWN_PER_TABLE = 1000;

    void describe(HeapPage.Builder page) {
        for (Block.Builder block : page.getBlocksBuilderList()) {
            int ref = heap.find(block.getId());
            block.setSuspect(suspects.contains(ref) && !heap.isDying(ref));
            if (passes.evidence instanceof Ranks ranks) {
                int referrer = ranks.lowerReferrer(ref, Integer.MAX_VALUE);
                int backlink = ranks.lowerBacklink(ref);
                block.setRank(ranks.of(ref) == Ranks.UNRANKED ? 0 : ranks.of(ref))
                        .setSupport(referrer == 0 ? 0 : heap.id(referrer))
                        .setSupportingHolder(
                                backlink == 0 ? 0 : heap.remoteBacklinks().holder(backlink));
            }
        }
        passes.all().stream().limit(MOST_TABLES).forEach(share -> page.addTables(describe(share)));
        passes.finishes.describe(page);
    }

    /** Every block is supported or a suspect, and no suspect is forgotten. */
    int unsupported() {
        if (!(passes.evidence instanceof Ranks ranks)) {
            return 0;
        }
        for (int ref = 1; ref < heap.refLimit(); ref++) {
            if (heap.exists(ref)
                    && !ranks.needsNoSupport(ref)
                    && !suspects.isLookedAfter(ref)
                    && ranks.lowerReferrer(ref, Integer.MAX_VALUE) == 0
                    && ranks.lowerBacklink(ref) == 0) {
                return ref;
            }
        }
        return 0;
    }

    private MarkingTable describe(LocalPass share) {
        MarkingTable.Builder table = MarkingTable.newBuilder().setPass(share.pass);
        int end = Math.min(share.handleStack.size(), share.bottom + SHOWN_PER_TABLE);
        for (int i = share.bottom; i < end && share.wayBack == null; i++) {
            addId(share.handleStack.getInt(i), table::addHandleStack);
        }
        int entry = share.first;
        for (int shown = 0; entry != 0 && shown < SHOWN_PER_TABLE; shown++) {
            addId(entry, table::addEntries);
            entry = passes.entries.nextInTable(entry);
        }
        if (share.wayBack != null) {
            share.wayBack.forEachPassed(SHOWN_PER_TABLE, passed -> addId(passed, table::addLive));
        }
        return table.build();
    }

    private void addId(int entry, LongConsumer sink) {
        if (passes.entries.ref(entry) != 0) {
            sink.accept(heap.id(passes.entries.ref(entry)));
        }
    }
}
