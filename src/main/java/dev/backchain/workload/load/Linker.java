package dev.backchain.workload.load;

import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import dev.backchain.workload.run.Bulk;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.util.ArrayDeque;

/**
 * Stores very many pointers between the objects of a {@link BuiltGraph}. The source's home acts, and borrows a target
 * that lives elsewhere. The order of stores into one slot is not kept.
 */
final class Linker {
    private static final int BATCHES_UNDER_WAY = 4;

    private final Client client;
    private final BuiltGraph objects;
    private final int batchSize;
    private final ArrayDeque<Batch> underWay = new ArrayDeque<>();

    /** Source, slot, and the index in {@link #loans} of the target, for each store that waits for a loan. */
    private final int[] waiting;

    /** By target and borrower. */
    private final Long2IntOpenHashMap loanIndexes = new Long2IntOpenHashMap();

    private int waitingStores;
    private Batch loans;
    private Batch localStores;

    Linker(Client client, BuiltGraph objects, int batchSize) {
        this.client = client;
        this.objects = objects;
        this.batchSize = batchSize;
        this.waiting = new int[3 * batchSize];
        this.loans = client.batch(batchSize);
        this.localStores = client.batch(batchSize);
    }

    void link(int source, int slot, int target) {
        int life = objects.holder(source);
        if (life == objects.holder(target)) {
            localStores.set(life, objects.handle(source), slot, objects.handle(target));
            if (localStores.size() == batchSize) {
                submit(localStores);
                localStores = client.batch(batchSize);
            }
            return;
        }
        long key = (long) target << 32 | life;
        if (!loanIndexes.containsKey(key)) {
            loanIndexes.put(key, loans.send(objects.holder(target), objects.handle(target), life));
        }
        waiting[3 * waitingStores] = source;
        waiting[3 * waitingStores + 1] = slot;
        waiting[3 * waitingStores + 2] = loanIndexes.get(key);
        if (++waitingStores == batchSize) {
            storeBorrowed();
        }
    }

    /** Returns when every store has been made. */
    void finish() {
        submit(localStores);
        storeBorrowed();
        underWay.forEach(batch -> Bulk.require(client, batch));
    }

    private void storeBorrowed() {
        Bulk.require(client, client.submit(loans));
        Batch stores = client.batch(2 * batchSize);
        for (int i = 0; i < 3 * waitingStores; i += 3) {
            int source = waiting[i];
            stores.set(objects.holder(source), objects.handle(source), waiting[i + 1], loans.handle(waiting[i + 2]));
        }
        for (int loan = 0; loan < loans.size(); loan++) {
            stores.drop(loans.answerer(loan), loans.handle(loan));
        }
        submit(stores);
        loans = client.batch(batchSize);
        loanIndexes.clear();
        waitingStores = 0;
    }

    private void submit(Batch batch) {
        underWay.add(client.submit(batch));
        if (underWay.size() > BATCHES_UNDER_WAY) {
            Bulk.require(client, underWay.remove());
        }
    }
}
