package dev.backchain.node;

import dev.backchain.dsm.SharedMemory;
import dev.backchain.heap.Heap;
import dev.backchain.heap.RemoteBacklinks;
import dev.backchain.protocol.wire.Block;
import dev.backchain.protocol.wire.HeapPage;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;

/** Describes a heap for people to look at, a page at a time. */
final class HeapPages {
    private static final int BLOCKS_PER_PAGE = 50_000;

    private HeapPages() {}

    static HeapPage.Builder from(int firstRef, Heap heap, SharedMemory memory) {
        Int2ObjectLinkedOpenHashMap<Block.Builder> blocks = new Int2ObjectLinkedOpenHashMap<>();
        int ref = Math.max(firstRef, 1);
        for (; ref < heap.refLimit() && blocks.size() < BLOCKS_PER_PAGE; ref++) {
            if (heap.exists(ref)) {
                blocks.put(ref, describe(heap, ref));
            }
        }
        memory.forEachHandle(held -> {
            Block.Builder block = blocks.get(held);
            if (block != null) {
                block.setHandles(block.getHandles() + 1).setPins(block.getPins() - 1);
            }
        });
        memory.forEachName((name, named) -> {
            Block.Builder block = blocks.get(named);
            if (block != null) {
                block.addNames(name).setPins(block.getPins() - 1);
            }
        });
        HeapPage.Builder page = HeapPage.newBuilder()
                .setNext(ref < heap.refLimit() ? ref : 0)
                .setArenaBytes(heap.space().capacityBytes());
        blocks.values().forEach(page::addBlocks);
        return page;
    }

    /** Every root counts as a pin until it turns out to be a handle or a name. */
    private static Block.Builder describe(Heap heap, int ref) {
        Block.Builder block = Block.newBuilder()
                .setId(heap.id(ref))
                .setOffset(heap.offsetBytes(ref))
                .setBytes(heap.blockBytes(ref))
                .setSlots(heap.slots(ref))
                .setPins(heap.roots(ref))
                .setBacklinks(heap.referrers(ref))
                .setFirstWord(heap.words(ref) == 0 ? 0 : heap.word(ref, 0));
        for (int i = 0; i < heap.slots(ref); i++) {
            if (heap.slot(ref, i) != 0) {
                block.addSlotIndexes(i).addSlotTargets(heap.id(heap.slot(ref, i)));
            }
        }
        RemoteBacklinks remote = heap.remoteBacklinks();
        for (int link = remote.first(ref); link != 0; link = remote.next(link)) {
            block.addHolders(remote.holder(link));
        }
        for (long word : heap.backpacks(ref)) {
            block.addBackpacks(word);
        }
        return block;
    }
}
