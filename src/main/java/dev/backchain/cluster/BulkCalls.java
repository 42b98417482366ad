package dev.backchain.cluster;

import dev.backchain.cluster.Intent.Deed;
import dev.backchain.protocol.Ids;
import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** The calls on many handles of one node. Each is cut into batches, of which a few are under way at once. */
record BulkCalls(Client client, int node) {
    private static final int BATCH_SIZE = 2048;
    private static final int BATCHES_UNDER_WAY = 4;

    /** Adds the items from {@code first} up to {@code end} to a batch, under the client's lock. */
    private interface Filler {
        void fill(Batch batch, int first, int end);
    }

    List<Handle> allocate(int count, int slots, int scalarBytes) {
        int life = client.roster().life(node);
        return perform(
                count,
                node,
                (batch, first, end) -> batch.allocateAll(life, end - first, slots, scalarBytes),
                item -> Intent.of(Deed.ALLOCATE, life, 0, slots, scalarBytes));
    }

    List<Handle> send(List<Handle> handles, int toNode) {
        Handle[] sent = handles.toArray(new Handle[0]);
        int to = client.roster().life(toNode);
        int[] numbers = new int[Math.min(sent.length, BATCH_SIZE)];
        Filler filler = (batch, first, end) -> {
            for (int next = first; next < end; ) {
                int life = sent[next].life();
                int count = 0;
                while (next < end && sent[next].life() == life) {
                    numbers[count++] = sent[next++].numberAt(client, node);
                }
                batch.sendAll(life, numbers, count, to);
            }
        };
        return perform(sent.length, toNode, filler, item -> Intent.send(sent[item].life(), sent[item].bits(), to));
    }

    void set(List<Handle> sources, int[] slots, List<? extends @Nullable Handle> targets) {
        Handle[] from = sources.toArray(new Handle[0]);
        @Nullable Handle[] to = targets.toArray(new Handle[0]);
        if (slots.length != from.length || to.length != from.length) {
            throw new IllegalArgumentException(
                    "there are " + from.length + " sources, " + slots.length + " slots and " + to.length + " targets");
        }
        for (int i = 0; i < from.length; i++) {
            from[i].numberAt(client, node);
            from[i].checkPointer(Deed.SET, slots[i], to[i]);
        }
        Filler filler = (batch, first, end) -> {
            for (int i = first; i < end; i++) {
                batch.set(from[i].life(), from[i].openNumber(), slots[i], Handle.numberOf(to[i]));
            }
        };
        perform(from.length, Client.ALL_NODES, filler, item -> from[item].pointing(Deed.SET, slots[item], to[item]));
    }

    void close(List<Handle> handles) {
        Handle[] all = handles.toArray(new Handle[0]);
        for (Handle handle : all) {
            handle.checkHeldBy(client, node);
        }
        int[] numbers = new int[Math.min(all.length, BATCH_SIZE)];
        for (int next = 0; next < all.length; ) {
            int first = next;
            next = client.call(() -> closeRun(all, first, numbers));
        }
    }

    /** Returns where the next run starts. */
    private int closeRun(Handle[] all, int first, int[] numbers) {
        int life = all[first].life();
        int count = 0;
        int next = first;
        for (; next < all.length && count < numbers.length && all[next].life() == life; next++) {
            numbers[count] = all[next].giveUp();
            count += numbers[count] == 0 ? 0 : 1;
        }
        client.drop(life, numbers, count);
        return next;
    }

    /** Returns the handles that the items bring. After a failure it gives up all of them. */
    private List<Handle> perform(int items, int peer, Filler filler, IntFunction<Intent> intents) {
        List<Handle> brought = new ArrayList<>(Math.min(items, BATCH_SIZE));
        ArrayDeque<Batch> underWay = new ArrayDeque<>(BATCHES_UNDER_WAY);
        try {
            for (int read = 0, added = 0;
                    read < items;
                    read += underWay.remove().size()) {
                while (added < items && underWay.size() < BATCHES_UNDER_WAY) {
                    underWay.add(start(added, Math.min(items - added, BATCH_SIZE), peer, filler));
                    added += underWay.getLast().size();
                }
                Batch batch = client.await(underWay.element());
                int failed = batch.firstFailure();
                if (failed >= 0) {
                    throw intents.apply(read + failed)
                            .failure(batch.status(failed), batch.value(failed), client.roster());
                }
                takeHandles(batch, brought);
            }
            return brought;
        } catch (RuntimeException e) {
            underWay.forEach(client::abandon);
            if (!brought.isEmpty()) {
                new BulkCalls(client, Ids.node(brought.get(0).life())).close(brought);
            }
            throw e;
        }
    }

    private Batch start(int first, int count, int peer, Filler filler) {
        Batch batch = client.batch(count);
        return client.submit(batch, peer, () -> filler.fill(batch, first, first + count));
    }

    private void takeHandles(Batch batch, List<Handle> brought) {
        for (int index = 0, count = batch.handle(0) == 0 ? 0 : batch.size(); index < count; index++) {
            brought.add(new Handle(client, batch, index));
        }
    }
}
