package dev.backchain.cluster;

import dev.backchain.protocol.Cell;
import dev.backchain.protocol.operation.AccessOperation;
import dev.backchain.protocol.operation.ObjectOperation;
import dev.backchain.protocol.operation.Operation;
import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.host.EnvironmentFailure;
import dev.backchain.text.Numbers;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One call on many handles of one node. It is cut into batches, of which a few are under way at once. */
abstract sealed class BulkCall {
    static final int MAX_BATCH_SIZE = 2048;
    private static final int BATCHES_PER_WINDOW = 16;

    /** Long loops call a method for so many items at a time. A JVM compiles that after some hundred calls, but a loop only after 60,000 rounds. */
    static final int STRIDE = 16;

    private static final int BATCHES_UNDER_WAY = 4;

    final Client client;
    final int node;

    BulkCall(Client client, int node) {
        this.client = client;
        this.node = node;
    }

    static void close(Client client, int node, List<Handle> handles) {
        client.calls().note(null, () -> "node " + node + ": close " + Numbers.count(handles.size(), "handle"));
        if (handles instanceof HandleList list && closePacked(client, node, list)) {
            return;
        }
        Handle[] all = handles.toArray(new Handle[0]);
        for (int first = 0; first < all.length; first += STRIDE) {
            checkStride(client, node, all, first);
        }
        int[] numbers = new int[Math.min(all.length, MAX_BATCH_SIZE)];
        for (int next = 0; next < all.length; ) {
            int first = next;
            next = client.call(() -> closeRun(client, all, first, numbers));
        }
    }

    /** Adds the sends of the handles from the index {@code first} up to {@code end}. */
    static void addSends(Batch batch, int life, int[] handles, int first, int end, int to) {
        for (int next = first; next < end; next += Operation.MAX_ITEMS) {
            batch.add(
                    life,
                    new ObjectOperation.Send(
                            Arrays.copyOfRange(handles, next, Math.min(end, next + Operation.MAX_ITEMS)), to));
        }
    }

    /** Adds the items from {@code first} up to {@code end} to a batch, under the client's lock. */
    abstract void fill(Batch batch, int first, int end);

    abstract OperationDescription describe(int item);

    /** Returns the handles that the items bring. After a failure it gives up all of them. */
    final List<Handle> perform(int items, int peer) {
        List<Batch> withHandles = new ArrayList<>();
        ArrayDeque<Batch> underWay = new ArrayDeque<>(BATCHES_UNDER_WAY);
        int batchSize = Math.max(2, Math.min(MAX_BATCH_SIZE, client.window() / BATCHES_PER_WINDOW));
        try {
            for (int read = 0, added = 0;
                    read < items;
                    read += underWay.remove().size()) {
                while (added < items && underWay.size() < BATCHES_UNDER_WAY) {
                    underWay.add(start(added, Math.min(items - added, batchSize), peer));
                    added += underWay.getLast().size();
                }
                Batch oldest = client.await(underWay.element());
                if (oldest.results().firstFailure() >= 0) {
                    // Otherwise the later batches would take room, or make their writes, after the call has returned.
                    underWay.forEach(client::await);
                }
                take(oldest, read, withHandles);
            }
            return Scope.receivedAll(client, HandleList.of(client, withHandles));
        } catch (RuntimeException e) {
            underWay.forEach(client::abandon);
            withHandles.forEach(client::abandon);
            throw e instanceof EnvironmentFailure failure ? ExceptionTranslator.translate(failure) : e;
        }
    }

    private static boolean closePacked(Client client, int node, HandleList list) {
        return client.call(() -> {
            boolean packed = list.isPackedAt(client, node);
            if (packed) {
                list.closePacked();
            }
            return packed;
        });
    }

    private static void checkStride(Client client, int node, Handle[] all, int first) {
        for (int i = first; i < first + STRIDE && i < all.length; i++) {
            all[i].checkHeldBy(client, node);
        }
    }

    /** Returns where the next run starts. */
    private static int closeRun(Client client, Handle[] all, int first, int[] numbers) {
        int life = all[first].life();
        int count = 0;
        int next = first;
        for (; next < all.length && count < numbers.length && all[next].life() == life; next++) {
            numbers[count] = all[next].markClosed();
            count += numbers[count] == 0 ? 0 : 1;
        }
        if (count > 0) {
            client.drop(life, numbers, count);
        }
        return next;
    }

    private Batch start(int first, int count, int peer) {
        Batch batch = client.batch(count);
        client.calls()
                .note(
                        batch,
                        () -> describe(first).describeCall() + (count > 1 ? ", and " + (count - 1) + " more" : ""));
        return client.call(() -> {
            fill(batch, first, first + count);
            client.send(batch, peer);
            return batch;
        });
    }

    private void take(Batch batch, int first, List<Batch> withHandles) {
        int failed = batch.results().firstFailure();
        if (failed >= 0) {
            throw describe(first + failed)
                    .failure(batch.results().status(failed), batch.results().value(failed), client);
        }
        if (batch.results().handle(0) != 0) {
            withHandles.add(batch);
        }
    }

    static final class Allocating extends BulkCall {
        private final int life;
        private final int slots;
        private final int scalarBytes;

        Allocating(Client client, int node, int slots, int scalarBytes) {
            super(client, node);
            this.life = client.nodeStates().life(node);
            this.slots = slots;
            this.scalarBytes = scalarBytes;
        }

        @Override
        void fill(Batch batch, int first, int end) {
            for (int left = end - first; left > 0; left -= Operation.MAX_ITEMS) {
                batch.add(life, new ObjectOperation.Allocate(slots, scalarBytes, Math.min(left, Operation.MAX_ITEMS)));
            }
        }

        @Override
        OperationDescription describe(int item) {
            return new OperationDescription(new ObjectOperation.Allocate(slots, scalarBytes), life, 0);
        }
    }

    static final class Sending extends BulkCall {
        private final List<Handle> sent;
        private final int to;

        Sending(Client client, int node, List<Handle> sent, int toNode) {
            super(client, node);
            this.sent = sent instanceof HandleList ? sent : Arrays.asList(sent.toArray(new Handle[0]));
            this.to = client.nodeStates().life(toNode);
        }

        int size() {
            return sent.size();
        }

        @Override
        void fill(Batch batch, int first, int end) {
            if (sent instanceof HandleList list && list.isPackedAt(client, node)) {
                list.sendPacked(batch, first, end, to);
                return;
            }
            int[] numbers = new int[end - first];
            for (int next = first; next < end; ) {
                int life = sent.get(next).life();
                int count = 0;
                while (next < end && sent.get(next).life() == life) {
                    numbers[count++] = sent.get(next++).numberAt(client, node);
                }
                addSends(batch, life, numbers, 0, count, to);
            }
        }

        @Override
        OperationDescription describe(int item) {
            // The handle may be closed by now, and the wording does not need its number.
            return sent.get(item).describe(new ObjectOperation.Send(0, to));
        }
    }

    static final class Setting extends BulkCall {
        private final Handle[] sources;
        private final int[] slots;
        private final @Nullable Handle[] targets;

        Setting(Client client, int node, List<Handle> from, int[] slots, List<? extends @Nullable Handle> to) {
            super(client, node);
            this.sources = from.toArray(new Handle[0]);
            this.slots = slots;
            this.targets = to.toArray(new Handle[0]);
            if (slots.length != sources.length || targets.length != sources.length) {
                throw new IllegalArgumentException("there are " + sources.length + " sources, " + slots.length
                        + " slots and " + targets.length + " targets");
            }
            for (int i = 0; i < sources.length; i++) {
                sources[i].numberAt(client, node);
                sources[i].storeInto(slots[i], targets[i]);
            }
        }

        @Override
        void fill(Batch batch, int first, int end) {
            for (int i = first; i < end; i++) {
                batch.add(
                        sources[i].life(),
                        new AccessOperation.Store(
                                sources[i].openNumber(), Cell.slot(slots[i]), Handle.numberOf(targets[i])));
            }
        }

        @Override
        OperationDescription describe(int item) {
            return sources[item].describe(new AccessOperation.Store(0, Cell.slot(slots[item]), 0), targets[item]);
        }
    }
}
