package dev.backchain.workload.edges;

import dev.backchain.workload.graph.GraphBuilder;
import dev.backchain.workload.graph.GraphLimits;
import dev.backchain.workload.graph.VertexIds;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;

/**
 * Handles the numbers of vertices and edges that may stand above an edge list.
 *
 * <p>A first row {@code 6 7} could be those numbers or an edge. It is the numbers only if seven rows follow and no id is
 * above six, so the rows are held back until one of them disagrees or the file ends.
 */
final class Counts {
    private final GraphBuilder graph;
    private final Layout layout;
    private final boolean headerIsSettled;

    /** The sources and targets of the rows held back, in turn. */
    private final IntArrayList held = new IntArrayList();

    private boolean isHolding;
    private boolean isSquare;
    private long line;
    private long vertices = VertexIds.ABSENT;
    private long edges = VertexIds.ABSENT;
    private long rows;
    private long lowestId = Long.MAX_VALUE;
    private long highestId;

    Counts(Layout layout, TableOptions options, GraphBuilder graph) {
        this.graph = graph;
        this.layout = layout;
        headerIsSettled = options.header().isPresent();
        if (!layout.counts().isEmpty()) {
            line = layout.lastLineAbove();
            vertices = layout.counts().get(0);
            edges = layout.counts().size() > 1 ? layout.counts().get(1) : VertexIds.ABSENT;
        }
    }

    /** Looks at a row, and returns whether it is held back. If not, all earlier rows are in the graph. */
    boolean holds(long rowLine, List<String> fields) {
        if (rows++ == 0 && layout.lastLineAbove() == 0 && !headerIsSettled && !layout.columnsAreKnown()) {
            return holdsFirst(rowLine, fields);
        }
        if (vertices == VertexIds.ABSENT) {
            return false;
        }
        long source = VertexIds.number(fields.get(layout.source()));
        long target = VertexIds.number(fields.get(layout.target()));
        lowestId = Math.min(lowestId, Math.min(source, target));
        highestId = Math.max(highestId, Math.max(source, target));
        if (isHolding && (!idsFit() || rows - 1 > edges)) {
            release(0);
            vertices = VertexIds.ABSENT;
        }
        if (isHolding) {
            held.add((int) source);
            held.add((int) target);
        }
        return isHolding;
    }

    private boolean holdsFirst(long rowLine, List<String> fields) {
        // Matrix Market without its banner starts with rows, columns and entries.
        isSquare = fields.size() == 3 && fields.get(0).equals(fields.get(1));
        long first = VertexIds.number(fields.get(0));
        long last = VertexIds.number(fields.get(fields.size() - 1));
        isHolding = (fields.size() == 2 || isSquare)
                && Math.min(first, last) > 1
                && Math.max(first, last) <= GraphLimits.MAX_EDGES;
        if (isHolding) {
            line = rowLine;
            vertices = first;
            edges = last;
            held.add((int) first);
            held.add((int) (isSquare ? first : last));
        }
        return isHolding;
    }

    /** Whether all ids lie from 0 to one less than the count of vertices, or from 1 to that count. */
    private boolean idsFit() {
        return lowestId >= 0 && highestId < vertices + Math.min(lowestId, 1);
    }

    private void release(int from) {
        for (int at = from; at < held.size(); at += 2) {
            int source = graph.vertex(line, held.getInt(at));
            graph.edge(line, source, graph.vertex(line, held.getInt(at + 1)));
        }
        held.clear();
        held.trim();
        isHolding = false;
    }

    /** Adds what is still held, and the vertices that were counted but are in no edge. */
    void finish() {
        if (isHolding) {
            finishHeld();
        } else if (vertices != VertexIds.ABSENT && edges == rows && idsFit()) {
            addCountedVertices();
        } else if (vertices != VertexIds.ABSENT && !headerIsSettled && !countsAgree()) {
            graph.warn(
                    line,
                    "the numbers above the edges are skipped, as they do not fit "
                            + graph.ids().size() + " ids and " + rows
                            + " edges; if they are vertices, give --format adjacency, and otherwise --header");
        }
    }

    private boolean countsAgree() {
        return edges == VertexIds.ABSENT
                ? vertices == graph.ids().size() || vertices == rows
                : vertices == graph.ids().size() && edges == rows;
    }

    private void finishHeld() {
        boolean fits = rows - 1 == edges;
        // With no more edges than vertices, both numbers are possible ids: a ring may well start with such a row.
        if (fits && (isSquare || edges > vertices)) {
            release(2);
            addCountedVertices();
            graph.warn(
                    line,
                    "this row is taken as the numbers of vertices and edges; if it is an edge, give"
                            + " --no-header, and otherwise --header");
            return;
        }
        release(0);
        if (fits) {
            graph.warn(
                    line,
                    "this row is taken as an edge; if it is the numbers of vertices and edges, give --header"
                            + " or --format metis, and otherwise --no-header");
        }
    }

    private void addCountedVertices() {
        graph.expect(line, vertices - graph.ids().size(), 0);
        long first = lowestId == 0 ? 0 : 1;
        for (long id = first; id < first + vertices; id++) {
            graph.vertex(line, id);
        }
    }
}
