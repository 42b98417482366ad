package dev.backchain.workload.scenario;

import dev.backchain.cluster.ObjectId;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** The open call levels of one node, and the objects that it has made in them, numbered in order. */
final class CallLevels {
    private final IntArrayList firstNumbers = new IntArrayList();
    private final Map<ObjectId, Integer> numbers = new HashMap<>();
    private final SortedMap<Integer, ObjectId> held = new TreeMap<>();

    void enter() {
        firstNumbers.add(numbers.size());
    }

    void made(ObjectId id) {
        numbers.put(id, numbers.size());
    }

    void held(ObjectId id) {
        Integer number = numbers.get(id);
        if (number != null) {
            held.put(number, id);
        }
    }

    /** Returns what the node has made since the matching {@link #enter}, in deeper levels too, and may still hold. */
    List<ObjectId> leave() {
        SortedMap<Integer, ObjectId> inside = held.tailMap(firstNumbers.popInt());
        List<ObjectId> ids = List.copyOf(inside.values());
        inside.clear();
        return ids;
    }

    boolean isEmpty() {
        return firstNumbers.isEmpty();
    }
}
