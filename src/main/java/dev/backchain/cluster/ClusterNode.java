package dev.backchain.cluster;

import dev.backchain.config.Limits;
import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;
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
        if (slots < 0 || slots > Limits.MAX_SLOTS || scalarBytes < 0 || scalarBytes > Limits.MAX_SCALAR_BYTES) {
            throw new IllegalArgumentException("an object has 0 to " + Limits.MAX_SLOTS + " slots and 0 to "
                    + Limits.MAX_SCALAR_BYTES + " scalar bytes, not " + slots + " and " + scalarBytes);
        }
        return start(id, (batch, life) -> batch.allocate(life, slots, scalarBytes), batch -> new Handle(client, batch));
    }

    /** Returns a handle on the object that is bound to this name, wherever it lives. */
    public Handle lookup(String name) {
        return lookupAsync(name).awaitOrAbandon();
    }

    /** Starts a {@link #lookup}. */
    public Pending<Handle> lookupAsync(String name) {
        return start(
                Client.ALL_NODES,
                (batch, life) -> batch.lookup(life, checkName(name)),
                batch -> new Handle(client, batch));
    }

    /** Removes a name, and with it a root. */
    public void unbind(String name) {
        unbindAsync(name).await();
    }

    /** Starts an {@link #unbind}. */
    public Pending<@Nullable Void> unbindAsync(String name) {
        Batch batch = client.batch(1);
        Edge.start(
                client,
                batch,
                Client.ALL_NODES,
                () -> batch.unbind(client.roster().life(id), checkName(name), client.stamp()));
        return Pending.withoutResult(client, batch);
    }

    /** Slides this node's objects together. */
    public void compact() {
        perform(Batch::compact).await();
    }

    /** Begins a call level. Only the {@code levels} collector takes notice. */
    public void enter() {
        perform(Batch::enter).await();
    }

    /**
     * Ends a call level. The {@code levels} collector frees its objects; it refuses if a handle still holds one, or with
     * the option {@code promote} lifts that object to the level below.
     */
    public void leave() {
        perform(Batch::leave).await();
    }

    static String checkName(String name) {
        if (name.isEmpty() || name.codePointCount(0, name.length()) > Limits.MAX_NAME_CHARS) {
            throw new IllegalArgumentException("a name has 1 to " + Limits.MAX_NAME_CHARS + " characters");
        }
        return name;
    }

    private Pending<@Nullable Void> perform(ObjIntConsumer<Batch> operation) {
        return this.<@Nullable Void>start(id, operation, batch -> null);
    }

    private <T extends @Nullable Object> Pending<T> start(
            int peer, ObjIntConsumer<Batch> operation, Function<Batch, T> reader) {
        Batch batch = client.batch(1);
        operation.accept(batch, client.roster().life(id));
        return new Pending<>(client, Edge.start(client, batch, peer, () -> {}), reader);
    }
}
