package dev.backchain.workload.graph;

import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import dev.backchain.workload.load.ObjectGraph;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Takes vertices and edges from the reader of any format, so that limits, roots and warnings are the same for all. */
public final class GraphBuilder {
    private final String file;
    private final List<RootName> roots;
    private final Consumer<String> warnings;
    private final Set<String> warnedOf = new HashSet<>();
    private final VertexIds ids = new VertexIds();
    private final BitSet declared = new BitSet();
    private final IntArrayList slotCounts = new IntArrayList();
    private final IntArrayList sources = new IntArrayList();
    private final IntArrayList targets = new IntArrayList();

    /** The vertices that have a root's name as their label. Other labels are not kept. */
    private final Map<String, IntArrayList> labelled = new HashMap<>();

    /** Messages call the input {@code file}. */
    public GraphBuilder(String file, List<RootName> roots, Consumer<String> warnings) {
        this.file = file;
        this.roots = List.copyOf(roots);
        this.warnings = warnings;
        roots.forEach(root -> labelled.put(root.id(), new IntArrayList()));
    }

    /** The ids so far. */
    public VertexIds ids() {
        return ids;
    }

    /** How many edges there are so far. */
    public int edgeCount() {
        return sources.size();
    }

    /** Refuses at once if this many further vertices and edges would be too many. */
    public void expect(long line, long vertices, long edges) {
        GraphLimits.check(file, line, ids.size() + vertices, sources.size() + edges);
    }

    /** Starts the graph with the ids from 1 to {@code count}. Their vertices count from 0. */
    public void numberFromOne(long line, long count) {
        expect(line, count, 0);
        ids.numberFromOne((int) count);
        slotCounts.size((int) count);
    }

    /** The vertex with this id, which is added if it is new. */
    public int vertex(long line, String id) {
        checkLength(line, id);
        return admit(line, ids.add(id));
    }

    /** The same, for an id that is a whole number. */
    public int vertex(long line, long id) {
        return admit(line, ids.add(id));
    }

    /** Refuses an id that is too long. */
    public void checkLength(long line, String id) {
        if (id.length() > Limits.MAX_NAME_CHARS) {
            throw error(line, "an id is longer than the limit of " + Limits.MAX_NAME_CHARS + " characters");
        }
    }

    private int admit(long line, int vertex) {
        if (vertex == slotCounts.size()) {
            slotCounts.add(0);
            if (vertex == GraphLimits.MAX_VERTICES) {
                expect(line, 0, 0);
            }
        }
        return vertex;
    }

    /** Adds a vertex in a format that lists each vertex once, apart from the edges. */
    public int declare(long line, String id) {
        int vertex = vertex(line, id);
        if (declared.get(vertex)) {
            warnOnce("twice", line, "the id " + Suggest.quote(id) + " is declared again, and is one object");
        }
        declared.set(vertex);
        return vertex;
    }

    /** Ends a format that uses {@link #declare}. */
    public void warnOfUndeclared() {
        int undeclared = ids.size() - declared.cardinality();
        if (undeclared > 0) {
            warn("edges name ids that no node declares, " + undeclared + " in all; each is an object too");
        }
    }

    /** Lets a root be named by this label, where ids are only serial numbers. */
    public void label(int vertex, String label) {
        IntArrayList vertices = labelled.get(label);
        if (vertices != null) {
            vertices.add(vertex);
        }
    }

    /** Adds an edge between two vertices. */
    public void edge(long line, int source, int target) {
        if (sources.size() == GraphLimits.MAX_EDGES) {
            expect(line, 0, 1);
        }
        int slots = slotCounts.getInt(source);
        if (slots == Limits.MAX_SLOTS) {
            throw error(line, GraphLimits.TOO_MANY_SLOTS);
        }
        slotCounts.set(source, slots + 1);
        sources.add(source);
        targets.add(target);
    }

    /** Warns that the file's edges have no direction, while pointers have one. */
    public void undirected(long line) {
        warnOnce("undirected", line, "this graph is undirected, but an edge is one pointer, from its first id");
    }

    /** Warns that sources and targets are numbered separately in the file. */
    public void bipartite(long line) {
        warnOnce("bipartite", line, "this graph is bipartite, but an id is one object in both columns");
    }

    /** Warns of the file as a whole. */
    public void warn(String cause) {
        warnings.accept(file + ": warning: " + cause);
    }

    /** Warns of one line. */
    public void warn(long line, String cause) {
        warnings.accept(file + ":" + line + ": warning: " + cause);
    }

    /** Warns of only the first line that has this kind of fault. */
    public void warnOnce(String kind, long line, String cause) {
        if (warnedOf.add(kind)) {
            warn(line, cause);
        }
    }

    /** A mistake on one line. */
    public InputException error(long line, String cause) {
        return new InputException(file, Math.max(line, 1), cause);
    }

    /** Finds the roots, and returns the finished graph. */
    public ObjectGraph build() {
        if (sources.isEmpty()) {
            warn("it has no edges");
        }
        int[] rootVertices = roots.stream().mapToInt(this::find).distinct().toArray();
        return new FileGraph(slotCounts, sources, targets, rootVertices);
    }

    private int find(RootName root) {
        String named = root.flag() + " names " + Suggest.quote(root.id());
        int vertex = ids.find(root.id());
        if (vertex == VertexIds.ABSENT) {
            // The file's unusual spaces were made plain ones when it was read.
            vertex = ids.find(TextInput.clean(root.id()));
        }
        IntArrayList byLabel = labelled.getOrDefault(root.id(), new IntArrayList());
        if (vertex != VertexIds.ABSENT) {
            if (!byLabel.isEmpty() && !byLabel.contains(vertex)) {
                warn(named + ", which is one vertex's id and another's label; the id counts");
            }
            return vertex;
        }
        if (byLabel.size() == 1) {
            return byLabel.getInt(0);
        }
        throw new InputException(file + ": " + named
                + (byLabel.isEmpty()
                        ? ", which is in no edge and is not declared" + ids.hint(root.id())
                        : ", which is the label of " + byLabel.size() + " vertices; give the id of one"));
    }
}
