package dev.backchain.runtime.inspect;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.wire.Block;
import dev.backchain.protocol.wire.BlockOrBuilder;
import dev.backchain.protocol.wire.HeapPage;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.Report;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.client.Locator;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.LongFunction;

/**
 * A copy of the running nodes' heaps, by life. The nodes are asked one after another, so it is exact only when they are
 * at rest.
 */
public record HeapView(SortedMap<Integer, HeapPage> heaps) {
    public static HeapView of(Client client) {
        SortedMap<Integer, HeapPage> heaps =
                new TreeMap<>(Comparator.comparingInt(Ids::node).thenComparingInt(Ids::incarnation));
        for (int node : client.nodeStates().running()) {
            HeapPage.Builder whole = HeapPage.newBuilder();
            Report report;
            do {
                report = client.queries()
                        .ask(Query.newBuilder().setHeapFrom(whole.getNext()).setHeapFromItem(whole.getNextItem()), node)
                        .get(node);
                if (report != null) {
                    append(whole, report.getHeap());
                }
            } while (report != null && whole.getNext() != 0);
            if (report != null) {
                heaps.put(client.nodeStates().life(node), whole.build());
            }
        }
        return new HeapView(heaps);
    }

    /** The life that has the object of this block, as far as the block's node knows. */
    public static int home(BlockOrBuilder block) {
        return block.getHome() != 0 ? block.getHome() : Ids.home(block.getId());
    }

    /** The life that has this object. If none of these has it, the home that a proxy names, or else the node of birth. */
    public int homeOf(long id) {
        int home = Ids.home(id);
        for (Map.Entry<Integer, HeapPage> heap : heaps.entrySet()) {
            for (Block block : heap.getValue().getBlocksList()) {
                if (block.getId() == id && home(block) == heap.getKey()) {
                    return heap.getKey();
                }
                home = block.getId() == id ? home(block) : home;
            }
        }
        return home;
    }

    /** The objects in all these heaps, without the proxies. */
    public List<Long> objects() {
        List<Long> ids = new ArrayList<>();
        heaps.forEach((life, heap) -> heap.getBlocksList().stream()
                .filter(block -> home(block) == life)
                .map(Block::getId)
                .forEach(ids::add));
        return ids;
    }

    /** Like {@link #why(long, LongFunction)}. It asks the nodes about an object that no heap has, since that may have moved. */
    public String why(long id, LongFunction<String> names, Locator locator) {
        Locator.Location location = objects().contains(id) ? null : locator.locate(id);
        if (location == null || location.status() == Status.OK) {
            return why(id, names);
        }
        return names.apply(id)
                + (location.status() == Status.FREED
                        ? " has been freed"
                        : " was on node " + Ids.node(location.life()) + ", which has gone down");
    }

    /** One sentence on what keeps an object alive. */
    public String why(long id, LongFunction<String> names) {
        return new RootPaths(this).explain(id, names);
    }

    /** One line for each block, under a heading for each node. */
    public List<String> show(LongFunction<String> names) {
        List<String> lines = new ArrayList<>();
        RankDescriptions ranks = new RankDescriptions(this);
        for (Map.Entry<Integer, HeapPage> heap : heaps.entrySet()) {
            lines.add("node " + Ids.node(heap.getKey()) + (heap.getValue().getBlocksCount() == 0 ? ": empty" : ""));
            for (Block block : heap.getValue().getBlocksList()) {
                lines.add("  " + describe(heap.getKey(), block, ranks, names));
            }
        }
        return lines;
    }

    /** Adds a page to the pages so far. A large block is spread over several pages, and is joined again here. */
    private static void append(HeapPage.Builder whole, HeapPage page) {
        int last = whole.getBlocksCount() - 1;
        boolean continuesLastBlock = whole.getNextItem() > 0
                && page.getBlocksCount() > 0
                && page.getBlocks(0).getId() == whole.getBlocksOrBuilder(last).getId();
        whole.clearNext()
                .clearNextItem()
                .clearTables()
                .clearFinishes()
                .clearState()
                .mergeFrom(page);
        if (continuesLastBlock) {
            Block rest = page.getBlocks(0);
            whole.removeBlocks(last + 1)
                    .getBlocksBuilder(last)
                    .addAllSlotIndexes(rest.getSlotIndexesList())
                    .addAllSlotTargets(rest.getSlotTargetsList())
                    .addAllNames(rest.getNamesList());
        }
    }

    private static String describe(int life, Block block, RankDescriptions ranks, LongFunction<String> names) {
        List<String> facts = new ArrayList<>();
        for (int i = 0; i < block.getSlotIndexesCount(); i++) {
            facts.add("." + block.getSlotIndexes(i) + " -> " + names.apply(block.getSlotTargets(i)));
        }
        if (block.hasReferent()) {
            facts.add(
                    block.getReferent() == 0
                            ? "an empty weak reference"
                            : "a weak reference to " + names.apply(block.getReferent()));
        }
        if (block.getHome() != 0) {
            facts.add(block.getHome() == life ? "moved here" : "moved to node " + Ids.node(block.getHome()));
        }
        if (block.getFirstWord() != 0) {
            facts.add("value " + block.getFirstWord());
        }
        addCount(facts, block.getHandles(), "handle");
        block.getNamesList().forEach(name -> facts.add("name '" + name + "'"));
        addCount(facts, block.getPins() - (block.getBalance() > 0 ? 1 : 0), "pin");
        if (block.getBalance() != 0) {
            facts.add("balance " + block.getBalance());
        }
        addCount(facts, block.getBacklinks(), "backlink");
        addCount(facts, block.getBackpacksCount() / 2, "backpack");
        block.getHoldersList().stream().sorted().forEach(holder -> facts.add("proxy on node " + Ids.node(holder)));
        facts.addAll(ranks.facts(block, names));
        String name = (home(block) == life ? "" : block.getForwarder() ? "forwarder for " : "proxy for ")
                + names.apply(block.getId());
        return name + " at " + block.getOffset() + (facts.isEmpty() ? "" : ": " + String.join(", ", facts));
    }

    private static void addCount(List<String> facts, int count, String thing) {
        if (count > 0) {
            facts.add(count + " " + thing + (count == 1 ? "" : "s"));
        }
    }
}
