package dev.backchain.scenario;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The open call levels of each node, and the objects that it has made in them. */
final class Levels {
    /** Each level starts at an index into the labels. */
    private record Calls(IntArrayList starts, List<String> labels) {}

    private final Map<Integer, Calls> byNode = new HashMap<>();

    void enter(int node) {
        Calls calls = byNode.computeIfAbsent(node, first -> new Calls(new IntArrayList(), new ArrayList<>()));
        calls.starts.add(calls.labels.size());
    }

    void made(int node, String label) {
        Calls calls = byNode.get(node);
        if (calls != null) {
            calls.labels.add(label);
        }
    }

    /** Returns what the node has made since the matching {@link #enter}, in deeper levels too. */
    List<String> leave(int node) {
        Calls calls = byNode.get(node);
        if (calls == null) {
            throw StatementFailure.impossible("node " + node + " has no call level to leave");
        }
        List<String> made = calls.labels.subList(calls.starts.popInt(), calls.labels.size());
        if (calls.starts.isEmpty()) {
            byNode.remove(node);
        }
        return made;
    }

    void forget(int node) {
        byNode.remove(node);
    }
}
