package dev.backchain.cluster;

import dev.backchain.runtime.client.Client;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Closes the handles that one thread gets while it is open. Scopes may be nested.
 *
 * <pre>{@code
 * try (Scope scope = cluster.scope()) {
 *     Handle second = list.get(0).orElseThrow().get(0).orElseThrow();
 *     return scope.keep(second);
 * }
 * }</pre>
 */
public final class Scope implements AutoCloseable {
    private static final ThreadLocal<@Nullable Scope> INNERMOST = new ThreadLocal<>();
    private static final int LEAST_SWEPT = 64;

    private final Client client;
    private final Thread thread = Thread.currentThread();
    private final @Nullable Scope outer = INNERMOST.get();
    private final Set<Handle> handles = new LinkedHashSet<>();

    /** At this size it forgets the handles that have been closed, so that a long loop does not fill the memory. */
    private int sweepAt = LEAST_SWEPT;

    private boolean closed;

    private Scope(Client client) {
        this.client = client;
    }

    static Scope open(Client client) {
        Scope scope = new Scope(client);
        INNERMOST.set(scope);
        return scope;
    }

    /** The calling thread has got this result. If it is a handle, or an optional one, it joins the innermost scope. */
    static void received(Client client, @Nullable Object result) {
        Object value = result instanceof Optional<?> optional ? optional.orElse(null) : result;
        if (value instanceof Handle handle) {
            Scope scope = find(INNERMOST.get(), client);
            if (scope != null) {
                scope.add(handle);
            }
        }
    }

    static List<Handle> receivedAll(Client client, List<Handle> handles) {
        Scope scope = find(INNERMOST.get(), client);
        if (scope != null) {
            handles.forEach(scope::add);
        }
        return handles;
    }

    /** Returns the handle, and leaves it open when this scope closes. A scope around this one still closes it. */
    public Handle keep(Handle handle) {
        checkThread();
        if (closed) {
            throw new IllegalStateException("the scope is closed");
        }
        Scope around = find(outer, client);
        if (handles.remove(handle) && around != null) {
            around.add(handle);
        }
        return handle;
    }

    /** Closes its handles, and never waits. Closing twice does nothing. */
    @Override
    public void close() {
        checkThread();
        closed = true;
        Scope innermost = INNERMOST.get();
        while (innermost != null && innermost.closed) {
            innermost = innermost.outer;
        }
        INNERMOST.set(innermost);
        Map<Integer, List<Handle>> byNode = new TreeMap<>();
        handles.forEach(handle ->
                byNode.computeIfAbsent(handle.node(), node -> new ArrayList<>()).add(handle));
        handles.clear();
        byNode.forEach((node, ofNode) -> BulkCall.close(client, node, ofNode));
    }

    private static @Nullable Scope find(@Nullable Scope innermost, Client client) {
        Scope scope = innermost;
        while (scope != null && (scope.closed || !scope.client.equals(client))) {
            scope = scope.outer;
        }
        return scope;
    }

    private void add(Handle handle) {
        if (handle.belongsTo(client) && handles.add(handle) && handles.size() >= sweepAt) {
            handles.removeIf(Handle::isClosed);
            sweepAt = Math.max(LEAST_SWEPT, 2 * handles.size());
        }
    }

    private void checkThread() {
        if (!thread.equals(Thread.currentThread())) {
            throw new IllegalStateException("a scope belongs to the thread that opened it, " + thread.getName());
        }
    }
}
