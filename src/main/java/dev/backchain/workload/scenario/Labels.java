package dev.backchain.workload.scenario;

import dev.backchain.cluster.Handle;
import dev.backchain.cluster.ObjectId;
import dev.backchain.protocol.Ids;
import dev.backchain.runtime.client.NodeStates;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Which object each label names, and which nodes hold it. A node holds an object once, or not at all. */
final class Labels {
    private final NodeStates roster;
    private final Map<Integer, Levels> levels = new HashMap<>();
    private final Map<String, ObjectId> ids;
    private final Map<Long, String> labels;
    private final Map<ObjectId, SortedMap<Integer, Handle>> handles = new LinkedHashMap<>();

    Labels(NodeStates roster) {
        this(roster, new HashMap<>(), new HashMap<>());
    }

    private Labels(NodeStates roster, Map<String, ObjectId> ids, Map<Long, String> labels) {
        this.roster = roster;
        this.ids = ids;
        this.labels = labels;
    }

    /** The same labels, and no handles. */
    Labels forAnotherClient() {
        return new Labels(roster, ids, labels);
    }

    void define(String label, Handle handle) {
        introduce(label, handle);
        keep(handle);
    }

    /** Labels an object that this handle's node has just made. The handle may be closed already. */
    void introduce(String label, Handle handle) {
        name(label, handle.id());
        if (levels.containsKey(handle.node())) {
            levels.get(handle.node()).made(handle.id());
        }
    }

    /** An object is shown by the first of its labels. */
    void name(String label, ObjectId id) {
        ids.put(label, id);
        labels.putIfAbsent(id.bits(), label);
    }

    boolean hasLabel(ObjectId id) {
        return labels.containsKey(id.bits());
    }

    /** Puts labels in place of the ids in a message. */
    String inWords(@Nullable String message) {
        return Ids.replaceAll(String.valueOf(message), this::label);
    }

    void enter(int node) {
        levels.computeIfAbsent(node, first -> new Levels()).enter();
    }

    /** The node's handles on what the call made are its local variables, and end with it. */
    void leave(int node) {
        Levels open = levels.get(node);
        if (open == null) {
            throw StatementFailure.impossible("node " + node + " has no call level to leave");
        }
        for (ObjectId id : open.leave()) {
            String label = label(id.bits());
            if (find(node, label).isPresent()) {
                drop(node, label);
            }
        }
        if (open.isEmpty()) {
            levels.remove(node);
        }
    }

    ObjectId id(String label) {
        ObjectId id = ids.get(label);
        if (id == null && Ids.parse(label) == 0) {
            throw StatementFailure.impossible(label + " was never allocated or found");
        }
        return id != null ? id : new ObjectId(Ids.parse(label));
    }

    /** An object that somebody else made has only its id. */
    String label(long id) {
        return labels.getOrDefault(id, Ids.show(id));
    }

    void keep(Handle handle) {
        if (levels.containsKey(handle.node())) {
            levels.get(handle.node()).held(handle.id());
        }
        if (holders(handle.id()).putIfAbsent(handle.node(), handle) != null) {
            handle.close();
        }
    }

    /** The labels of what this node holds, oldest object first. */
    List<String> heldBy(int node) {
        List<String> held = new ArrayList<>();
        handles.forEach((id, holders) -> {
            if (holders.containsKey(node)) {
                held.add(label(id.bits()));
            }
        });
        return held;
    }

    Optional<Handle> find(int node, String label) {
        return Optional.ofNullable(holders(id(label)).get(node));
    }

    /** With {@link Statement#ANY_NODE}: the handle of the lowest holder, one that runs if there is one. */
    Handle handle(int node, String label) {
        if (node != Statement.ANY_NODE) {
            return find(node, label)
                    .orElseThrow(() -> StatementFailure.impossible("node " + node + " does not hold " + label));
        }
        SortedMap<Integer, Handle> holders = holders(id(label));
        return holders.values().stream()
                .filter(handle -> roster.isRunning(handle.node()))
                .findFirst()
                .or(() -> holders.values().stream().findFirst())
                .orElseThrow(() -> StatementFailure.impossible("no node holds " + label));
    }

    void drop(int node, String label) {
        Handle handle = handle(node, label);
        SortedMap<Integer, Handle> holders = holders(handle.id());
        if (node == Statement.ANY_NODE) {
            holders.values().forEach(Handle::close);
            holders.clear();
        } else {
            holders.remove(node);
            handle.close();
        }
        if (holders.isEmpty()) {
            handles.remove(handle.id());
        }
    }

    /** Forgets a handle that the caller is about to close. */
    void remove(Handle handle) {
        SortedMap<Integer, Handle> holders = holders(handle.id());
        holders.remove(handle.node());
        if (holders.isEmpty()) {
            handles.remove(handle.id());
        }
    }

    /** A node that starts again holds nothing. */
    void forget(int node) {
        levels.remove(node);
        handles.values().forEach(holders -> holders.remove(node));
    }

    private SortedMap<Integer, Handle> holders(ObjectId id) {
        return handles.computeIfAbsent(id, unheld -> new TreeMap<>());
    }
}
