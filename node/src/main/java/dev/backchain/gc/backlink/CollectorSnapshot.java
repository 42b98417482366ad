package dev.backchain.gc.backlink;

import dev.backchain.heap.Heap;
import dev.backchain.protocol.wire.Block;
import dev.backchain.protocol.wire.HeapPage;
import dev.backchain.protocol.wire.MarkingTable;
import java.util.function.LongConsumer;

/** Describes the collector's state for people to see. It changes nothing. */
record CollectorSnapshot(BacklinkContext context, Passes passes) {
    private static final int MAX_TABLES = 64;
    private static final int MAX_ENTRIES_PER_TABLE = 1000;

    void describe(HeapPage.Builder page) {
        Heap heap = context.heap();
        for (Block.Builder block : page.getBlocksBuilderList()) {
            int ref = heap.find(block.getId());
            block.setSuspect(context.suspects().contains(ref) && !heap.isDying(ref));
            if (context.hints() instanceof Ranks ranks) {
                int referrer = ranks.lowerReferrer(ref, Integer.MAX_VALUE);
                int backlink = ranks.lowerBacklink(ref);
                block.setRank(ranks.rankOf(ref) == Ranks.UNRANKED ? 0 : ranks.rankOf(ref))
                        .setSupport(referrer == 0 ? 0 : heap.id(referrer))
                        .setSupportingHolder(
                                backlink == 0 ? 0 : heap.remoteBacklinks().holder(backlink));
            }
        }
        passes.all().stream().limit(MAX_TABLES).forEach(pass -> page.addTables(describe(pass)));
        context.outcomes().describe(page);
    }

    private MarkingTable describe(LocalPass pass) {
        MarkingTable.Builder table = MarkingTable.newBuilder().setPass(pass.id());
        if (pass.isSearching()) {
            pass.search()
                    .unexamined()
                    .limit(MAX_ENTRIES_PER_TABLE)
                    .forEach(entry -> addId(entry, table::addHandleStack));
        }
        int entry = pass.table().first();
        for (int shown = 0; entry != 0 && shown < MAX_ENTRIES_PER_TABLE; shown++) {
            addId(entry, table::addEntries);
            entry = context.tables().nextInTable(entry);
        }
        PathRenumbering path = pass.renumbering();
        if (path != null) {
            path.forEachRenumbered(MAX_ENTRIES_PER_TABLE, renumbered -> addId(renumbered, table::addLive));
        }
        return table.build();
    }

    private void addId(int entry, LongConsumer list) {
        int ref = context.tables().ref(entry);
        if (ref != 0) {
            list.accept(context.heap().id(ref));
        }
    }
}
