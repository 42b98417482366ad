package dev.backchain.cluster;

import dev.backchain.config.Limits;
import dev.backchain.protocol.operation.NameOperation;
import dev.backchain.protocol.operation.NodeOperation;
import dev.backchain.protocol.operation.ObjectOperation;
import dev.backchain.protocol.operation.Operation;
import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * What a program can do on one node without a handle. It stays valid when the node restarts. Methods throw {@link
 * OperationException} when their operation fails.
 */
public final class ClusterNode {
    private static final int DEFAULT_SLOTS = 2;
    private static final int DEFAULT_BYTES = 8;

    private final Client client;
    private final int id;

    ClusterNode(Client client, int id) {
        this.client = client;
        this.id = id;
    }

    /** Its number, from 1. */
    public int id() {
        return id;
    }

    /** Allocates an object with two slots and one scalar word. */
    public Handle allocate() {
        return allocate(DEFAULT_SLOTS, DEFAULT_BYTES);
    }

    /** Allocates an object here, with null slots and zeroed scalars. */
    public Handle allocate(int slots, int scalarBytes) {
        return allocateAsync(slots, scalarBytes).awaitOrAbandon();
    }

    /** Starts an {@link #allocate(int, int)}. */
    public Pending<Handle> allocateAsync(int slots, int scalarBytes) {
        checkSize(slots, scalarBytes);
        return start(new ObjectOperation.Allocate(slots, scalarBytes), id, Handle::fromResult);
    }

    /** Allocates so many objects alike, much faster than one by one. If one fails, none is kept. */
    public List<Handle> allocateAll(int count, int slots, int scalarBytes) {
        checkSize(slots, scalarBytes);
        if (count < 0) {
            throw new IllegalArgumentException("node " + id + " cannot allocate " + count + " objects");
        }
        return new BulkCall.Allocating(client, id, slots, scalarBytes).perform(count, id);
    }

    /**
     * Sends what this node holds to another, as {@link Handle#send} does, and returns the new handles in the same
     * order. If one fails, none is kept.
     */
    public List<Handle> sendAll(List<Handle> handles, int to) {
        BulkCall.Sending sending = new BulkCall.Sending(client, id, handles, Cluster.checkNode(client, to));
        return sending.perform(sending.size(), to);
    }

    /**
     * Does {@code sources.get(i).set(slots[i], targets.get(i))} for each {@code i}. The writes to one object take effect
     * in the order given, and those to different objects in any order. It is not one atomic step: if one fails, others
     * may have been made, later ones too.
     */
    public void setAll(List<Handle> sources, int[] slots, List<? extends @Nullable Handle> targets) {
        new BulkCall.Setting(client, id, sources, slots, targets).perform(slots.length, Client.ALL_NODES);
    }

    /** Closes handles of this node, as {@link Handle#close} does. If one is another node's, it closes none. */
    public void closeAll(List<Handle> handles) {
        BulkCall.close(client, id, handles);
    }

    /** Returns a handle on the object that is bound to this name, wherever it lives. */
    public Handle lookup(String name) {
        return lookupAsync(name).awaitOrAbandon();
    }

    /** Starts a {@link #lookup}. */
    public Pending<Handle> lookupAsync(String name) {
        return start(new NameOperation.Lookup(checkName(name)), Client.ALL_NODES, Handle::fromResult);
    }

    /** The names that are bound, on any node, in sorted order. For a silent node, they are the last that it announced. */
    public List<String> names() {
        return namesAsync().await();
    }

    /** Starts a {@link #names}. */
    public Pending<List<String>> namesAsync() {
        return start(
                new NameOperation.ListNames(),
                Client.ALL_NODES,
                (owner, done) -> NameOperation.ListNames.decode(done.results().bytes()));
    }

    /** Removes a name, and with it a root. */
    public void unbind(String name) {
        unbindAsync(name).await();
    }

    /** Starts an {@link #unbind}. */
    public Pending<@Nullable Void> unbindAsync(String name) {
        // Under the lock, so that operations are sent in the order of their stamps.
        return client.call(() -> this.<@Nullable Void>start(
                new NameOperation.Unbind(checkName(name), client.stamp()), Client.ALL_NODES, Pending::noResult));
    }

    /** Slides this node's objects together. */
    public void compact() {
        perform(new NodeOperation.Compact());
    }

    /** Begins a call level. Only the {@code levels} collector takes notice. */
    public void enter() {
        perform(new NodeOperation.Enter());
    }

    /**
     * Ends a call level. The {@code levels} collector frees its objects; it refuses if a handle still holds one, or with
     * the option {@code promote} lifts that object to the level below.
     */
    public void leave() {
        perform(new NodeOperation.Leave());
    }

    static String checkName(String name) {
        if (name.isEmpty() || name.codePointCount(0, name.length()) > Limits.MAX_NAME_CHARS) {
            throw new IllegalArgumentException("a name has 1 to " + Limits.MAX_NAME_CHARS + " characters");
        }
        return name;
    }

    private static void checkSize(int slots, int scalarBytes) {
        if (slots < 0 || slots > Limits.MAX_SLOTS || scalarBytes < 0 || scalarBytes > Limits.MAX_SCALAR_BYTES) {
            throw new IllegalArgumentException("an object has 0 to " + Limits.MAX_SLOTS + " slots and 0 to "
                    + Limits.MAX_SCALAR_BYTES + " scalar bytes, not " + slots + " and " + scalarBytes);
        }
    }

    private void perform(Operation operation) {
        start(operation, id, Pending::valueOf).await();
    }

    private <T extends @Nullable Object> Pending<T> start(
            Operation operation, int peer, BiFunction<Client, Batch, T> reader) {
        return Pending.<T>start(
                client, new OperationDescription(operation, client.nodeStates().life(id), 0), peer, () -> {}, reader);
    }
}
