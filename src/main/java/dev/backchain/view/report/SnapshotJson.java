package dev.backchain.view.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.Block;
import dev.backchain.protocol.wire.Finish;
import dev.backchain.protocol.wire.HeapPage;
import dev.backchain.protocol.wire.MarkingTable;
import dev.backchain.view.report.RecordedEvent.Look;
import java.io.IOException;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Writes a look at a node as its difference from an earlier one. Ids are text: JavaScript's numbers are too short. */
final class SnapshotJson {
    private static final int MOST_NAMES = 8;
    private static final int MOST_TABLES = 12;
    private static final int MOST_SAMPLED_ENTRIES = 12;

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
    void write(Look look, HeapPage before) throws IOException {
        HeapPage heap = look.heap();
        json.writeNumberField("arena", heap.getArenaBytes());
        json.writeNumberField("used", look.counters().getUsedBytes());
        json.writeNumberField("objects", Totals.of(look.counters()).objects());
        if (heap.getPartial()) {
            Json.numbers(json, "fill", heap.getFillList());
        }
        Map<Long, Block> old = new LinkedHashMap<>();
        before.getBlocksList().forEach(block -> old.put(block.getId(), block));
        json.writeArrayFieldStart("put");
        for (Block block : heap.getBlocksList()) {
            if (!block.equals(old.remove(block.getId()))) {
                writeBlock(look.life(), block);
            }
        }
        json.writeEndArray();
        ids("freed", old.keySet().stream().filter(id -> isFreed(id, look)).toList());
        ids("hidden", old.keySet().stream().filter(id -> !isFreed(id, look)).toList());
        if (!heap.getTablesList().equals(before.getTablesList())) {
            writeTables(heap);
        }
        if (!heap.getStateList().equals(before.getStateList())) {
            Json.strings(
                    json,
                    "notes",
                    last(heap.getStateList(), MOST_TABLES).stream()
                            .map(Json::clip)
                            .toList());
        }
        writeFinishes(heap, before);
    }

    private void writeFinishes(HeapPage heap, HeapPage before) throws IOException {
        List<Finish> news = heap.getFinishesList().stream()
                .filter(finish -> !before.getFinishesList().contains(finish))
                .toList();
        if (news.isEmpty() || heap.getPartial()) {
            return;
        }
        json.writeArrayFieldStart("finishes");
        for (Finish finish : news) {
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

    /** A sample holds every object below its next master pointer; of any other block it says nothing. */
    private static boolean isFreed(long id, Look look) {
        int next = look.heap().getNext();
        return next == 0 || (Ids.home(id) == look.life() && Ids.master(id) < next);
    }

    private void writeBlock(int life, Block block) throws IOException {
        json.writeStartObject();
        json.writeStringField("id", id(block.getId()));
        json.writeNumberField("at", block.getOffset());
        json.writeNumberField("bytes", block.getBytes());
        count("proxy", Ids.home(block.getId()) == life ? 0 : 1);
        count("dying", block.getDying() ? 1 : 0);
        count("suspect", block.getSuspect() ? 1 : 0);
        count("supportedFrom", Ids.node(block.getSupportingHolder()));
        if (block.getRank() != 0) {
            json.writeStringField("rank", HexFormat.of().toHexDigits(block.getRank()));
        }
        if (block.getRank() != 0 && block.getSupport() != 0) {
            json.writeStringField("support", id(block.getSupport()));
        }
        if (!block.getState().isEmpty()) {
            json.writeStringField("note", Json.clipName(block.getState()));
        }
        count("handles", block.getHandles());
        count("pins", block.getPins());
        count("balance", block.getBalance());
        count("backlinks", block.getBacklinks());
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
                            .limit(MOST_NAMES)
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
        int most = heap.getFillCount() > 0 ? MOST_SAMPLED_ENTRIES : Recording.WHOLE_BLOCKS;
        json.writeArrayFieldStart("tables");
        for (MarkingTable table : last(heap.getTablesList(), MOST_TABLES)) {
            List<Long> entries = last(table.getEntriesList(), most);
            json.writeStartObject();
            json.writeStringField("pass", pass(table.getPass()));
            count("cut", entries.size() < table.getEntriesCount() ? 1 : 0);
            ids("stack", last(table.getHandleStackList(), most));
            ids("entries", entries);
            ids(
                    "live",
                    entries.stream()
                            .filter(Set.copyOf(table.getLiveList())::contains)
                            .toList());
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private static <T> List<T> last(List<T> list, int most) {
        return list.subList(Math.max(0, list.size() - most), list.size());
    }

    private void ids(String name, List<Long> ids) throws IOException {
        if (!ids.isEmpty()) {
            Json.strings(json, name, ids.stream().map(this::id).toList());
        }
    }

    private void count(String name, long count) throws IOException {
        if (count != 0) {
            json.writeNumberField(name, count);
        }
    }
}
