package dev.backchain.node;

import dev.backchain.heap.Heap;
import dev.backchain.heap.RemoteBacklinks;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.Block;
import dev.backchain.protocol.wire.HeapPage;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.List;

/** Describes a heap for people to look at, a page at a time. */
final class HeapPages {
    private static final int BLOCKS_PER_PAGE = 50_000;

    /** A page ends after so many items: slots, holders and characters of names. That may be within a block. */
    private static final int ITEMS_PER_PAGE = 1 << 18;

    private static final int SKETCHED_NAMES = 16;

    /** A sketch of a heap that is too large has this many blocks, and as many of those that they point to. */
    private static final int SAMPLED_BLOCKS = 6;

    private static final int SKETCHED_SLOTS = 128;
    private static final int FILL_PARTS = 128;

    private HeapPages() {}

    /** A block's items are its slots, and then its names. The page leaves out so many of the first block's. */
    static HeapPage.Builder from(int firstRef, int firstItem, Heap heap, SharedMemory memory) {
        int ref = Math.max(firstRef, 1);
        int endRef = (int) Math.min(heap.refLimit(), (long) ref + BLOCKS_PER_PAGE);
        Int2ObjectMap<List<String>> names = namesOf(memory, ref, endRef);
        Int2ObjectLinkedOpenHashMap<Block.Builder> blocks = new Int2ObjectLinkedOpenHashMap<>();
        HeapPage.Builder page = HeapPage.newBuilder();
        for (int room = ITEMS_PER_PAGE, item = firstItem; ref < endRef && room > 0; ref++, item = 0) {
            if (!isShown(heap, ref)) {
                continue;
            }
            Block.Builder block = describe(heap, ref, 0);
            blocks.put(ref, block);
            List<String> own = names.getOrDefault(ref, List.of());
            int slots = heap.slots(ref);
            for (; item < slots + own.size() && room > 0; item++) {
                if (item < slots) {
                    addSlot(block, heap, ref, item);
                    room--;
                } else {
                    block.addNames(own.get(item - slots));
                    room -= own.get(item - slots).length();
                }
            }
            if (item < slots + own.size()) {
                page.setNextItem(item);
                break;
            }
            room -= block.getHoldersCount();
        }
        return finish(page.setNext(ref < heap.refLimit() ? ref : 0), blocks, names, heap, memory);
    }

    /** The whole heap if it has at most so many blocks; otherwise a few of them, and how full the arena is. */
    static HeapPage.Builder sketch(int mostBlocks, Heap heap, SharedMemory memory) {
        boolean whole = blocks(heap) <= Math.min(mostBlocks, BLOCKS_PER_PAGE);
        HeapPage.Builder page = firstBlocks(whole ? BLOCKS_PER_PAGE : SAMPLED_BLOCKS, heap, memory);
        if (whole) {
            page.clearNext();
        } else {
            addFill(page, heap);
        }
        return page.setPartial(!whole || page.getPartial());
    }

    private static boolean isShown(Heap heap, int ref) {
        return heap.isObject(ref) || (heap.exists(ref) && heap.isProxy(ref));
    }

    static long blocks(Heap heap) {
        return heap.objects() + heap.proxies();
    }

    private static void addFill(HeapPage.Builder page, Heap heap) {
        long partBytes = Math.max(1, (page.getArenaBytes() + FILL_PARTS - 1) / FILL_PARTS);
        long[] usedBytes = new long[FILL_PARTS];
        for (int ref = 1; ref < heap.refLimit(); ref++) {
            if (heap.exists(ref)) {
                addExtent(
                        usedBytes,
                        partBytes,
                        heap.extents().offsetBytes(ref),
                        heap.extents().blockBytes(ref));
                long[] backpacks = heap.extents().backpacks(ref);
                for (int i = 0; i < backpacks.length; i += 2) {
                    addExtent(usedBytes, partBytes, backpacks[i], backpacks[i + 1]);
                }
            }
        }
        for (long bytes : usedBytes) {
            page.addFill((int) ((100 * bytes + partBytes - 1) / partBytes));
        }
    }

    private static void addExtent(long[] usedBytes, long partBytes, long offset, long bytes) {
        for (int part = (int) (offset / partBytes); part < FILL_PARTS && part * partBytes < offset + bytes; part++) {
            usedBytes[part] += Math.min(offset + bytes, (part + 1) * partBytes) - Math.max(offset, part * partBytes);
        }
    }

    private static HeapPage.Builder firstBlocks(int mostBlocks, Heap heap, SharedMemory memory) {
        boolean partial = false;
        Int2ObjectLinkedOpenHashMap<Block.Builder> blocks = new Int2ObjectLinkedOpenHashMap<>();
        int ref = 1;
        for (; ref < heap.refLimit() && blocks.size() < mostBlocks; ref++) {
            if (isShown(heap, ref)) {
                blocks.put(ref, describe(heap, ref, SKETCHED_SLOTS));
                partial |= pointsBeyond(heap, ref, SKETCHED_SLOTS);
            }
        }
        if (mostBlocks == SAMPLED_BLOCKS) {
            addTargets(blocks, heap);
        }
        Int2ObjectMap<List<String>> names = namesOf(memory, 1, heap.refLimit());
        for (int named : blocks.keySet().toIntArray()) {
            List<String> own = names.getOrDefault(named, List.of());
            blocks.get(named).addAllNames(own.subList(0, Math.min(own.size(), SKETCHED_NAMES)));
            partial |= own.size() > SKETCHED_NAMES;
        }
        HeapPage.Builder page = HeapPage.newBuilder().setPartial(partial).setNext(ref < heap.refLimit() ? ref : 0);
        return finish(page, blocks, names, heap, memory);
    }

    private static Int2ObjectMap<List<String>> namesOf(SharedMemory memory, int firstRef, int endRef) {
        Int2ObjectMap<List<String>> names = new Int2ObjectOpenHashMap<>(0);
        memory.forEachName((name, ref) -> {
            if (ref >= firstRef && ref < endRef) {
                names.computeIfAbsent(ref, first -> new ArrayList<>(1)).add(name);
            }
        });
        return names;
    }

    /** Tells each block's handles and names from its pins, and adds the blocks to the page. */
    private static HeapPage.Builder finish(
            HeapPage.Builder page,
            Int2ObjectMap<Block.Builder> blocks,
            Int2ObjectMap<List<String>> names,
            Heap heap,
            SharedMemory memory) {
        blocks.forEach((ref, block) -> block.setBalance(
                        memory.references().balances().get(ref))
                .setPins(block.getPins()
                        - names.getOrDefault((int) ref, List.of()).size()));
        blocks.forEach(memory::describe);
        memory.forEachHandle(held -> {
            Block.Builder block = blocks.get(held);
            if (block != null) {
                block.setHandles(block.getHandles() + 1).setPins(block.getPins() - 1);
            }
        });
        blocks.values().forEach(page::addBlocks);
        return page.setArenaBytes(heap.space().capacityBytes());
    }

    private static void addSlot(Block.Builder block, Heap heap, int ref, int slot) {
        if (heap.slot(ref, slot) != 0) {
            block.addSlotIndexes(slot).addSlotTargets(heap.id(heap.slot(ref, slot)));
        }
    }

    /** A sample would show no pointers at all without some of what it points to. */
    private static void addTargets(Int2ObjectLinkedOpenHashMap<Block.Builder> blocks, Heap heap) {
        for (Block.Builder block : List.copyOf(blocks.values())) {
            for (long id : block.getSlotTargetsList()) {
                int ref = heap.find(id);
                if (ref != 0 && blocks.size() < 2 * SAMPLED_BLOCKS && !blocks.containsKey(ref)) {
                    blocks.put(ref, describe(heap, ref, SKETCHED_SLOTS));
                }
            }
        }
    }

    /** Does not search a huge block, and takes it that it does. */
    private static boolean pointsBeyond(Heap heap, int ref, int slots) {
        for (int i = slots; i < heap.slots(ref); i++) {
            if (heap.slot(ref, i) != 0 || i > 32 * SKETCHED_SLOTS) {
                return true;
            }
        }
        return false;
    }

    /** Every root counts as a pin until it turns out to be a handle or a name. */
    private static Block.Builder describe(Heap heap, int ref, int mostSlots) {
        Block.Builder block = Block.newBuilder()
                .setId(heap.id(ref))
                .setOffset(heap.extents().offsetBytes(ref))
                .setBytes(heap.extents().blockBytes(ref))
                .setSlots(heap.slots(ref))
                .setDying(heap.isDying(ref))
                .setPins(heap.roots(ref))
                .setBacklinks(heap.referrers(ref))
                .setFirstWord(heap.words(ref) == 0 ? 0 : heap.word(ref, 0));
        for (int i = 0; i < Math.min(heap.slots(ref), mostSlots); i++) {
            addSlot(block, heap, ref, i);
        }
        RemoteBacklinks remote = heap.remoteBacklinks();
        for (int link = remote.first(ref); link != 0; link = remote.next(link)) {
            block.addHolders(remote.holder(link));
        }
        if (heap.home(ref) != Ids.home(heap.id(ref))) {
            block.setHome(heap.home(ref));
        }
        for (long word : heap.extents().backpacks(ref)) {
            block.addBackpacks(word);
        }
        return block;
    }
}
