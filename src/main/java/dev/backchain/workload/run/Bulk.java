package dev.backchain.workload.run;

import dev.backchain.alloc.Arena;
import dev.backchain.cluster.OperationException;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.NodeConfig;
import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.host.Blueprint;
import java.time.Duration;
import java.util.ArrayDeque;

/** Runs very many operations, in batches, with a few batches under way at once. */
public final class Bulk {
    private static final int MAX_ITEMS_PER_BATCH = 4096;
    private static final int BATCHES_UNDER_WAY = 4;

    /** What a batch holds on to for one item, roughly; it must not fill a small heap by itself. */
    private static final int HEAP_BYTES_PER_ITEM = 4096;

    /** A busy node is no silent node, and a bulk load keeps nodes busy. */
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    /** Adds one item's operations to a batch. */
    public interface Adder {
        void add(Batch batch, int item);
    }

    /** Takes the result of an item that had one operation. */
    public interface Reader {
        void read(Batch batch, int index, int item);
    }

    private final Client client;
    private final Narrator narrator;
    private final int itemsPerBatch;

    public Bulk(Client client, ClusterConfig config, Narrator narrator) {
        this.client = client;
        this.narrator = narrator;
        this.itemsPerBatch = itemsPerBatch(config);
    }

    /** The plan for a large input: heaps grow unless they are told a limit. */
    public static Blueprint plan(ClusterConfig config) {
        boolean patient = config.operationTimeout().compareTo(PATIENCE) >= 0;
        return Blueprint.of(patient ? config : config.withOperationTimeout(PATIENCE))
                .withDefaultHeap(Arena.MAX_BYTES);
    }

    public static int itemsPerBatch(ClusterConfig config) {
        long items = MAX_ITEMS_PER_BATCH;
        for (NodeConfig node : config.nodes()) {
            items = Math.min(items, node.heapBytes().orElse(Long.MAX_VALUE) / HEAP_BYTES_PER_ITEM);
        }
        return (int) Math.max(items, 1);
    }

    /** Waits for a batch, and throws for its first failure. */
    public static Batch require(Client client, Batch batch) {
        int failure = client.await(batch).firstFailure();
        if (failure >= 0) {
            throw OperationException.of(batch.status(failure));
        }
        return batch;
    }

    public void forEach(String task, int items, Adder adder) {
        forEach(task, items, adder, (batch, index, item) -> {});
    }

    public void forEach(String task, int items, Adder adder, Reader reader) {
        ArrayDeque<Batch> underWay = new ArrayDeque<>();
        int added = 0;
        for (int read = 0; read < items; ) {
            while (added < items && underWay.size() < BATCHES_UNDER_WAY) {
                Batch batch = client.batch(itemsPerBatch);
                for (int end = end(added, items); added < end; added++) {
                    adder.add(batch, added);
                }
                underWay.add(client.submit(batch));
            }
            Batch batch = require(client, underWay.remove());
            for (int index = 0, end = end(read, items); read < end; index++) {
                reader.read(batch, index, read++);
            }
            narrator.progress(task, read, items);
        }
    }

    private int end(int from, int items) {
        return from + Math.min(itemsPerBatch, items - from);
    }
}
