package dev.backchain.workload.formats;

import dev.backchain.text.TextInput;
import dev.backchain.workload.graph.GraphBuilder;
import dev.backchain.workload.graph.GraphLimits;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntCollection;
import it.unimi.dsi.fastutil.ints.IntIterator;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads Graphviz's DOT, and ignores what concerns only the drawing.
 *
 * <p>JGraphT's importer is not used, because it drops the edges of {@code a; b; c -> {a b}} without a word, rejects ids
 * outside Latin-1, and keeps a syntax tree of the whole file.
 */
final class DotReader {
    /** The graph or a subgraph. An edge to a subgraph is an edge to each of its members. */
    private static final class Scope {
        final @Nullable Scope parent;
        final int depth;
        final IntLinkedOpenHashSet members = new IntLinkedOpenHashSet(2);
        final Map<String, Scope> subgraphs = new HashMap<>();

        Scope(@Nullable Scope parent) {
            this.parent = parent;
            depth = parent == null ? 0 : parent.depth + 1;
        }

        /** The whole graph is never the end of an edge, so it keeps no members. */
        void add(int vertex) {
            if (parent != null && members.add(vertex)) {
                parent.add(vertex);
            }
        }
    }

    private final DotTokens tokens;
    private final GraphBuilder graph;
    private final boolean isStrict;
    private final boolean isDirected;

    /** The edges of a strict graph, which has each only once. */
    private final LongOpenHashSet seen = new LongOpenHashSet();

    private DotReader(TextInput input, GraphBuilder graph) {
        this.graph = graph;
        tokens = new DotTokens(input);
        isStrict = tokens.skip("strict");
        isDirected = tokens.is("digraph");
    }

    static void read(TextInput input, GraphBuilder graph) {
        new DotReader(input, graph).read();
    }

    private void read() {
        if (tokens.is("graph")) {
            graph.undirected(tokens.line());
        }
        if (!tokens.skip("digraph") && !tokens.skip("graph")) {
            throw tokens.unexpected("'digraph' or 'graph'");
        }
        if (tokens.isId()) {
            tokens.id();
        }
        block(new Scope(null));
        tokens.skip(";");
        if (tokens.is("digraph") || tokens.is("graph") || tokens.is("strict")) {
            throw graph.error(tokens.line(), GraphFormat.SECOND_GRAPH);
        }
        if (!tokens.isEnd()) {
            throw tokens.unexpected("the end of the file");
        }
    }

    private void block(Scope scope) {
        if (scope.depth > GraphLimits.MAX_DEPTH) {
            throw graph.error(tokens.line(), GraphLimits.TOO_DEEP);
        }
        tokens.expect("{");
        while (!tokens.skip("}")) {
            if (tokens.isEnd()) {
                throw tokens.unexpected("'}'");
            } else if (tokens.skip("graph") || tokens.skip("node") || tokens.skip("edge")) {
                if (!tokens.is("[")) {
                    throw tokens.unexpected("'[' after a keyword");
                }
                skipAttributes();
            } else if (!tokens.skip(";")) {
                statement(scope);
            }
        }
    }

    private void statement(Scope scope) {
        IntCollection sources;
        if (tokens.isId()) {
            long line = tokens.line();
            String id = tokens.id();
            if (tokens.skip("=")) {
                tokens.id();
                return;
            }
            sources = vertices(scope, line, id);
        } else {
            sources = operand(scope);
        }
        for (long line = tokens.line(); tokens.skip("->") || tokens.skip("--"); line = tokens.line()) {
            IntCollection targets = operand(scope);
            connect(line, sources, targets);
            sources = targets;
        }
        skipAttributes();
    }

    private IntCollection operand(Scope scope) {
        if (!tokens.is("{") && !tokens.skip("subgraph")) {
            return vertices(scope, tokens.line(), tokens.id());
        }
        Scope subgraph = tokens.isId()
                ? scope.subgraphs.computeIfAbsent(tokens.id(), name -> new Scope(scope))
                : new Scope(scope);
        if (tokens.is("{")) {
            block(subgraph);
        }
        return subgraph.members;
    }

    /** Vertices with commas between them, each perhaps with a port. The first id has been read. */
    private IntCollection vertices(Scope scope, long firstLine, String firstId) {
        IntArrayList vertices = new IntArrayList(1);
        vertices.add(graph.vertex(firstLine, firstId));
        while (tokens.is(":") || tokens.is(",")) {
            if (tokens.skip(":")) {
                tokens.id();
            } else if (tokens.skip(",")) {
                vertices.add(graph.vertex(tokens.line(), tokens.id()));
            }
        }
        vertices.forEach(scope::add);
        return vertices;
    }

    private void connect(long line, IntCollection sources, IntCollection targets) {
        long count = (long) sources.size() * targets.size();
        if (count > 1) {
            graph.expect(line, 0, count);
        }
        for (IntIterator from = sources.intIterator(); count > 0 && from.hasNext(); ) {
            int source = from.nextInt();
            for (IntIterator to = targets.intIterator(); to.hasNext(); ) {
                int target = to.nextInt();
                if (!isStrict
                        || seen.add(isDirected || source < target ? pair(source, target) : pair(target, source))) {
                    graph.edge(line, source, target);
                }
            }
        }
    }

    private static long pair(int first, int second) {
        return ((long) first << Integer.SIZE) | second;
    }

    private void skipAttributes() {
        while (tokens.skip("[")) {
            while (!tokens.skip("]")) {
                if (!tokens.skip("=") && !tokens.skip(",") && !tokens.skip(";")) {
                    if (!tokens.isId()) {
                        throw tokens.unexpected("an attribute or ']'");
                    }
                    tokens.id();
                }
            }
        }
    }
}
