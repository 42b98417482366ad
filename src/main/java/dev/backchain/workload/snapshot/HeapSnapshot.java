package dev.backchain.workload.snapshot;

import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.text.Sizes;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import dev.backchain.workload.dump.HeapGraph;
import dev.backchain.workload.dump.ReferenceStrength;
import dev.backchain.workload.dump.RootPath;
import dev.backchain.workload.graph.GraphLimits;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * The object graph of a V8 heap snapshot. Each node is an object, each edge but a weak one is a slot, and the first node
 * is the root. What an object's slots leave of its size is its scalar bytes.
 */
public final class HeapSnapshot implements HeapGraph {
    private final String file;
    private final List<String> strings;
    private final List<String> types;
    private final int[] typeOf;
    private final int[] nameOf;
    private final int[] scalarBytes;
    private final int[] firstSlot;
    private final IntArrayList targets = new IntArrayList();

    /** For each slot, its place in {@link #strings}; or its index, if it is in {@link #indexed}. */
    private final IntArrayList slotNames = new IntArrayList();

    private final BitSet indexed = new BitSet();

    private HeapSnapshot(String file, SnapshotFile parts) {
        this.file = file;
        strings = parts.strings;
        types = parts.nodeTypes;
        int type = field(parts.nodeFields, "type");
        int name = field(parts.nodeFields, "name");
        int size = field(parts.nodeFields, "self_size");
        int edgeCount = field(parts.nodeFields, "edge_count");
        int width = parts.nodeFields.size();
        require(!parts.nodes.isEmpty() && parts.nodes.size() % width == 0, "has no nodes, or half of one");
        int objects = parts.nodes.size() / width;
        typeOf = new int[objects];
        nameOf = new int[objects];
        scalarBytes = new int[objects];
        firstSlot = new int[objects + 1];
        Edges edges = new Edges(parts);
        GraphLimits.check(file, 1, objects, parts.edges.size() / edges.width);
        for (int object = 0; object < objects; object++) {
            typeOf[object] = index(parts.nodes.getInt(object * width + type), types.size(), "type");
            nameOf[object] = index(parts.nodes.getInt(object * width + name), strings.size(), "string");
            edges.addSlots(parts.nodes.getInt(object * width + edgeCount), objects);
            firstSlot[object + 1] = targets.size();
            int slots = targets.size() - firstSlot[object];
            if (slots > Limits.MAX_SLOTS) {
                throw new InputException(file + ": " + GraphLimits.TOO_MANY_SLOTS);
            }
            scalarBytes[object] =
                    (int) Math.max(0, parts.nodes.getInt(object * width + size) - (long) Long.BYTES * slots);
            if (scalarBytes[object] > Limits.MAX_SCALAR_BYTES) {
                throw new InputException(
                        file + ": an object is larger than the limit of " + Sizes.format(Limits.MAX_SCALAR_BYTES));
            }
        }
        require(edges.next == parts.edges.size(), "has more edges than its nodes count");
    }

    /** Walks the array of edges, in which those of each node follow those of the node before. */
    private final class Edges {
        final SnapshotFile parts;
        final int width;
        final int type;
        final int name;
        final int target;
        int next;

        Edges(SnapshotFile parts) {
            this.parts = parts;
            width = parts.edgeFields.size();
            type = field(parts.edgeFields, "type");
            name = field(parts.edgeFields, "name_or_index");
            target = field(parts.edgeFields, "to_node");
        }

        void addSlots(int count, int objects) {
            require(count >= 0 && count <= (parts.edges.size() - next) / width, "has fewer edges than its nodes count");
            for (int end = next + count * width; next < end; next += width) {
                String kind =
                        parts.edgeTypes.get(index(parts.edges.getInt(next + type), parts.edgeTypes.size(), "type"));
                if (kind.equals("weak")) {
                    continue;
                }
                // An edge names its target by the place in the array of nodes where that starts.
                int place = parts.edges.getInt(next + target);
                require(place % parts.nodeFields.size() == 0, "has an edge into the middle of a node");
                boolean isIndexed = kind.equals("element") || kind.equals("hidden");
                int slotName = parts.edges.getInt(next + name);
                indexed.set(targets.size(), isIndexed);
                slotNames.add(isIndexed ? slotName : index(slotName, strings.size(), "string"));
                targets.add(index(place / parts.nodeFields.size(), objects, "node"));
            }
        }
    }

    /** Reads all of an input. One that is cut short, corrupt or too large throws {@link InputException}. */
    public static HeapSnapshot read(TextInput input) {
        return new HeapSnapshot(input.name(), SnapshotFile.read(input));
    }

    private int field(List<String> fields, String name) {
        require(fields.contains(name), "lacks the field '" + name + "'");
        return fields.indexOf(name);
    }

    private int index(int index, int size, String what) {
        if (index < 0 || index >= size) {
            throw corrupt("names " + what + " " + index + ", but has only " + size);
        }
        return index;
    }

    private void require(boolean holds, String otherwise) {
        if (!holds) {
            throw corrupt(otherwise);
        }
    }

    private InputException corrupt(String cause) {
        return new InputException(file + ": the V8 heap snapshot " + cause);
    }

    @Override
    public int size() {
        return typeOf.length;
    }

    @Override
    public int slotCount(int object) {
        return firstSlot[object + 1] - firstSlot[object];
    }

    @Override
    public int target(int object, int slot) {
        return targets.getInt(firstSlot[object] + Objects.checkIndex(slot, slotCount(object)));
    }

    @Override
    public int scalarBytes(int object) {
        return scalarBytes[object];
    }

    @Override
    public int[] roots() {
        return new int[] {0};
    }

    /** The constructor's name, or else the kind of node in parentheses, as Chrome's tools show it. */
    private String className(int object) {
        String type = types.get(typeOf[object]);
        String name = strings.get(nameOf[object]);
        boolean isNamed = type.equals("object") || type.equals("native") || type.equals("synthetic");
        return isNamed && !name.isEmpty() ? name : "(" + type + ")";
    }

    @Override
    public Optional<RootPath> shortestPathTo(String className) {
        String wanted = className.strip();
        int unseen = -2;
        int[] parent = new int[size()];
        Arrays.fill(parent, unseen);
        parent[0] = NULL;
        IntArrayList queue = IntArrayList.of(0);
        for (int next = 0; next < queue.size(); next++) {
            int object = queue.getInt(next);
            if (className(object).equals(wanted)) {
                return Optional.of(pathTo(object, parent));
            }
            for (int slot = 0; slot < slotCount(object); slot++) {
                int target = target(object, slot);
                if (parent[target] == unseen) {
                    parent[target] = object;
                    queue.add(target);
                }
            }
        }
        Set<String> known = new TreeSet<>();
        for (int object = 0; object < size(); object++) {
            known.add(className(object));
        }
        if (!known.contains(wanted)) {
            throw new InputException(
                    file + ": the snapshot has no instance of " + Suggest.quote(wanted) + Suggest.hint(wanted, known));
        }
        return Optional.empty();
    }

    private RootPath pathTo(int last, int[] parent) {
        List<RootPath.Step> steps = new ArrayList<>();
        for (int object = last; object != NULL; object = parent[object]) {
            steps.add(new RootPath.Step(
                    object, className(object), parent[object] == NULL ? "" : slotName(parent[object], object)));
        }
        Collections.reverse(steps);
        return new RootPath("first node", ReferenceStrength.STRONG, List.copyOf(steps));
    }

    private String slotName(int from, int to) {
        int slot = firstSlot[from];
        while (targets.getInt(slot) != to) {
            slot++;
        }
        String name = indexed.get(slot) ? "[" + slotNames.getInt(slot) + "]" : strings.get(slotNames.getInt(slot));
        return name.isEmpty() ? "\"\"" : name;
    }
}
