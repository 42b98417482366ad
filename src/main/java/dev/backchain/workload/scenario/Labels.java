package dev.backchain.workload.scenario;

import dev.backchain.cluster.Handle;
import dev.backchain.cluster.ObjectId;
import dev.backchain.protocol.Ids;
import dev.backchain.runtime.client.NodeStates;
import dev.backchain.workload.run.Narrator;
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
    private final NodeStates nodeStates;
    private final Narrator narrator;
    private final Map<Integer, CallLevels> levels = new HashMap<>();
    private final Map<String, ObjectId> ids;
    private final Map<Long, String> labels;
    private final Map<ObjectId, SortedMap<Integer, Handle>> handles = new LinkedHashMap<>();

    Labels(NodeStates nodeStates, Narrator narrator) {
        this(nodeStates, narrator, new HashMap<>(), new HashMap<>());
    }

    private Labels(NodeStates nodeStates, Narrator narrator, Map<String, ObjectId> ids, Map<Long, String> labels) {
        this.nodeStates = nodeStates;
        this.narrator = narrator;
        this.ids = ids;
        this.labels = labels;
    }

    /** A view for another client, which shares the labels but has its own handles. */
    Labels forAnotherClient() {
        return new Labels(nodeStates, narrator, ids, labels);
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

    /** Adds a label. If an object has several, messages use the first. */
    void name(String label, ObjectId id) {
        ids.put(label, id);
        if (labels.putIfAbsent(id.bits(), label) == null) {
            narrator.labelled(id.bits(), label);
        }
    }

    boolean hasLabel(ObjectId id) {
        return labels.containsKey(id.bits());
    }

    /** Puts labels in place of the ids in a message. */
    String replaceIds(@Nullable String message) {
        return Ids.replaceAll(String.valueOf(message), this::label);
    }

    void enter(int node) {
        levels.computeIfAbsent(node, first -> new CallLevels()).enter();
    }

    /** Ends a call level. The node's handles on objects allocated in it are like local variables, and are dropped. */
    void leave(int node) {
        CallLevels open = levels.get(node);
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

    /** The object's label, or its id if it has none. */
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

    /**
     * The node's handle. With {@link Statement#ANY_NODE}, that of the lowest running holder, or else of the lowest
     * holder.
     */
    Handle handle(int node, String label) {
        if (node != Statement.ANY_NODE) {
            return find(node, label)
                    .orElseThrow(() -> StatementFailure.impossible("node " + node + " does not hold " + label));
        }
        SortedMap<Integer, Handle> holders = holders(id(label));
        return holders.values().stream()
                .filter(handle -> nodeStates.isRunning(handle.node()))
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

    /** Forgets a node's handles, after it has been restarted. */
    void forget(int node) {
        levels.remove(node);
        handles.values().forEach(holders -> holders.remove(node));
    }

    private SortedMap<Integer, Handle> holders(ObjectId id) {
        return handles.computeIfAbsent(id, unheld -> new TreeMap<>());
    }
}
