package dev.backchain.view.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.Block;
import dev.backchain.protocol.wire.Finish;
import dev.backchain.protocol.wire.HeapPage;
import dev.backchain.protocol.wire.MarkingTable;
import dev.backchain.runtime.inspect.HeapView;
import dev.backchain.view.report.RecordedEvent.Snapshot;
import java.io.IOException;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Writes a node's snapshot as its difference from an earlier one. Ids are written as text, because JavaScript's numbers
 * cannot hold 64 bits.
 */
final class SnapshotJson {
    private static final int MAX_NAMES = 8;
    private static final int MAX_TABLES = 12;
    private static final int MAX_SAMPLED_ENTRIES = 12;

    private final JsonGenerator json;
    private final Set<Long> named = new LinkedHashSet<>();

    SnapshotJson(JsonGenerator json) {
        this.json = json;
    }

    /** Such as {@code 2#5}: the fifth pass that node 2 has led. */
    static String pass(long pass) {
        return Ids.homeNode(pass) + "#" + (pass >>> Ids.LIFE_BITS);
    }

    /** Every object that has been mentioned so far. */
    Set<Long> named() {
        return named;
    }

    String id(long id) {
        named.add(id);
        return Ids.show(id);
    }

    /** Writes fields into the open object. */
    void write(Snapshot snapshot, HeapPage before) throws IOException {
        HeapPage heap = snapshot.heap();
        json.writeNumberField("arena", heap.getArenaBytes());
        json.writeNumberField("used", snapshot.counters().getUsedBytes());
        json.writeNumberField("objects", Totals.of(snapshot.counters()).objects());
        if (heap.getPartial()) {
            Json.numbers(json, "fill", heap.getFillList());
        }
        Map<Long, Block> old = new LinkedHashMap<>();
        before.getBlocksList().forEach(block -> old.put(block.getId(), block));
        json.writeArrayFieldStart("put");
        for (Block block : heap.getBlocksList()) {
            if (!block.equals(old.remove(block.getId()))) {
                writeBlock(snapshot.life(), block);
            }
        }
        json.writeEndArray();
        writeIds(
                "freed",
                old.keySet().stream().filter(id -> isFreed(id, snapshot)).toList());
        writeIds(
                "hidden",
                old.keySet().stream().filter(id -> !isFreed(id, snapshot)).toList());
        if (!heap.getTablesList().equals(before.getTablesList())) {
            writeTables(heap);
        }
        if (!heap.getStateList().equals(before.getStateList())) {
            Json.strings(
                    json,
                    "notes",
                    last(heap.getStateList(), MAX_TABLES).stream()
                            .map(Json::clip)
                            .toList());
        }
        writeFinishes(heap, before);
    }

    private void writeFinishes(HeapPage heap, HeapPage before) throws IOException {
        List<Finish> newFinishes = heap.getFinishesList().stream()
                .filter(finish -> !before.getFinishesList().contains(finish))
                .toList();
        if (newFinishes.isEmpty() || heap.getPartial()) {
            return;
        }
        json.writeArrayFieldStart("finishes");
        for (Finish finish : newFinishes) {
            json.writeStartObject();
            json.writeStringField("suspect", id(finish.getSuspect()));
            json.writeStringField("reason", finish.getReason().name());
            if (finish.getBlock() != 0) {
                json.writeStringField("block", id(finish.getBlock()));
            }
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    /**
     * Whether a block that is missing from the snapshot has been freed. A partial snapshot proves that only for objects
     * below the master pointer at which it stopped.
     */
    private static boolean isFreed(long id, Snapshot snapshot) {
        int next = snapshot.heap().getNext();
        return next == 0 || (Ids.home(id) == snapshot.life() && Ids.master(id) < next);
    }

    private void writeBlock(int life, Block block) throws IOException {
        json.writeStartObject();
        json.writeStringField("id", id(block.getId()));
        json.writeNumberField("at", block.getOffset());
        json.writeNumberField("bytes", block.getBytes());
        writeIfNonZero("proxy", HeapView.home(block) == life ? 0 : 1);
        writeIfNonZero("home", Ids.node(block.getHome()));
        if (block.getForwarder()) {
            json.writeBooleanField("forwarder", true);
        }
        if (block.hasReferent()) {
            json.writeStringField("weak", block.getReferent() == 0 ? null : id(block.getReferent()));
        }
        writeIfNonZero("dying", block.getDying() ? 1 : 0);
        writeIfNonZero("suspect", block.getSuspect() ? 1 : 0);
        writeIfNonZero("supportedFrom", Ids.node(block.getSupportingHolder()));
        if (block.getRank() != 0) {
            json.writeStringField("rank", HexFormat.of().toHexDigits(block.getRank()));
        }
        if (block.getRank() != 0 && block.getSupport() != 0) {
            json.writeStringField("support", id(block.getSupport()));
        }
        if (!block.getState().isEmpty()) {
            json.writeStringField("note", Json.clipName(block.getState()));
        }
        writeIfNonZero("handles", block.getHandles());
        writeIfNonZero("pins", block.getPins());
        writeIfNonZero("balance", block.getBalance());
        writeIfNonZero("backlinks", block.getBacklinks());
        if (block.getFirstWord() != 0) {
            json.writeStringField("value", Long.toString(block.getFirstWord()));
        }
        if (block.getSlotTargetsCount() > 0) {
            json.writeObjectFieldStart("slots");
            for (int i = 0; i < block.getSlotTargetsCount(); i++) {
                json.writeStringField(Integer.toString(block.getSlotIndexes(i)), id(block.getSlotTargets(i)));
            }
            json.writeEndObject();
        }
        if (block.getNamesCount() > 0) {
            Json.strings(
                    json,
                    "names",
                    block.getNamesList().stream()
                            .limit(MAX_NAMES)
                            .map(Json::clipName)
                            .toList());
        }
        if (block.getHoldersCount() > 0) {
            Json.numbers(
                    json,
                    "holders",
                    block.getHoldersList().stream().map(Ids::node).sorted().toList());
        }
        if (block.getBackpacksCount() > 0) {
            Json.numbers(json, "backpacks", block.getBackpacksList());
        }
        json.writeEndObject();
    }

    private void writeTables(HeapPage heap) throws IOException {
        int max = heap.getFillCount() > 0 ? MAX_SAMPLED_ENTRIES : Recording.MAX_BLOCKS_IN_FULL_SNAPSHOT;
        json.writeArrayFieldStart("tables");
        for (MarkingTable table : last(heap.getTablesList(), MAX_TABLES)) {
            List<Long> entries = last(table.getEntriesList(), max);
            json.writeStartObject();
            json.writeStringField("pass", pass(table.getPass()));
            writeIfNonZero("cut", entries.size() < table.getEntriesCount() ? 1 : 0);
            writeIds("stack", last(table.getHandleStackList(), max));
            writeIds("entries", entries);
            writeIds(
                    "live",
                    entries.stream()
                            .filter(Set.copyOf(table.getLiveList())::contains)
                            .toList());
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private static <T> List<T> last(List<T> list, int max) {
        return list.subList(Math.max(0, list.size() - max), list.size());
    }

    private void writeIds(String name, List<Long> ids) throws IOException {
        if (!ids.isEmpty()) {
            Json.strings(json, name, ids.stream().map(this::id).toList());
        }
    }

    private void writeIfNonZero(String name, long count) throws IOException {
        if (count != 0) {
            json.writeNumberField(name, count);
        }
    }
}
