package dev.backchain.cluster;

import dev.backchain.protocol.Ids;
import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.RandomAccess;
import org.jspecify.annotations.Nullable;

/**
 * The handles that a bulk call has brought. To a program it is an {@code ArrayList}, but the {@link Handle} objects are
 * made only when one is asked for. Until then the list is <em>packed</em>, and bulk calls read the batches themselves.
 */
final class HandleList extends AbstractList<Handle> implements RandomAccess {
    private final Client client;

    /** All but the last are full. Like {@link #closed}, they are guarded by the client's lock. */
    private final List<Batch> batches;

    private final int life;
    private final int packedSize;
    private boolean closed;
    private volatile @Nullable List<Handle> unpacked;

    private HandleList(Client client, List<Batch> batches) {
        this.client = client;
        this.batches = batches;
        this.life = batches.get(0).answerer(0);
        int last = batches.size() - 1;
        this.packedSize = last * batches.get(0).size() + batches.get(last).size();
    }

    /** Takes over batches that have brought handles of one life. */
    static List<Handle> of(Client client, List<Batch> batches) {
        return batches.isEmpty() ? new ArrayList<>() : new HandleList(client, batches);
    }

    @Override
    public int size() {
        List<Handle> handles = unpacked;
        return handles == null ? packedSize : handles.size();
    }

    @Override
    public Handle get(int index) {
        return handles().get(index);
    }

    @Override
    public Handle set(int index, Handle handle) {
        return handles().set(index, handle);
    }

    @Override
    public void add(int index, Handle handle) {
        handles().add(index, handle);
        modCount++;
    }

    @Override
    public Handle remove(int index) {
        Handle removed = handles().remove(index);
        modCount++;
        return removed;
    }

    @Override
    protected void removeRange(int first, int end) {
        modCount++;
        handles().subList(first, end).clear();
    }

    @Override
    public Object[] toArray() {
        return handles().toArray();
    }

    @Override
    public <T> T[] toArray(T[] array) {
        return handles().toArray(array);
    }

    /** Under the client's lock: whether it is packed, open and this node's, as the next two need it to be. */
    boolean isPackedAt(Client owner, int node) {
        return unpacked == null && !closed && client.equals(owner) && Ids.node(life) == node;
    }

    /** Adds the sends of the handles from {@code first} up to {@code end}. */
    void sendPacked(Batch batch, int first, int end, int to) {
        int batchSize = batches.get(0).size();
        for (int next = first; next < end; ) {
            int[] numbers = batches.get(next / batchSize).results().handles();
            int from = next % batchSize;
            int count = Math.min(numbers.length - from, end - next);
            BulkCall.addSends(batch, life, numbers, from, from + count, to);
            next += count;
        }
    }

    void closePacked() {
        closed = true;
        for (Batch batch : batches) {
            client.drop(life, batch.results().handles(), batch.size());
        }
    }

    private List<Handle> handles() {
        List<Handle> handles = unpacked;
        return handles == null ? client.call(this::unpack) : handles;
    }

    private List<Handle> unpack() {
        List<Handle> handles = unpacked;
        if (handles == null) {
            handles = new ArrayList<>(packedSize);
            for (Batch batch : batches) {
                for (int first = 0, count = batch.size(); first < count; first += BulkCall.STRIDE) {
                    unpackStride(batch, first, Math.min(count, first + BulkCall.STRIDE), handles);
                }
            }
            batches.clear();
            unpacked = handles;
        }
        return handles;
    }

    private void unpackStride(Batch batch, int first, int end, List<Handle> into) {
        for (int index = first; index < end; index++) {
            into.add(new Handle(
                    client,
                    life,
                    batch.results().value(index),
                    closed ? 0 : batch.results().handle(index)));
        }
    }
}
