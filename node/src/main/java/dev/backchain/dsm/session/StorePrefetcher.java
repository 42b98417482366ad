package dev.backchain.dsm.session;

import dev.backchain.heap.Prefetcher;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.operation.AccessOperation.Store;
import dev.backchain.protocol.operation.Operation;
import dev.backchain.protocol.operation.TaggedOperation;

/** Shows a {@link Prefetcher} the pointer writes that a client has queued, so that their cache misses overlap. */
final class StorePrefetcher {
    private final Prefetcher prefetcher;
    private final int[] sources = new int[Prefetcher.CAPACITY];
    private final int[] slots = new int[Prefetcher.CAPACITY];
    private final int[] targets = new int[Prefetcher.CAPACITY];

    StorePrefetcher(Prefetcher prefetcher) {
        this.prefetcher = prefetcher;
    }

    static boolean isPointerWrite(Operation operation) {
        return operation instanceof Store store && store.cell().isSlot();
    }

    /** Looks at up to {@code most} operations from the head of the queue on, as long as they are pointer writes. */
    void prefetch(Session session, int most) {
        int count = 0;
        RecordReader record = session.queue.lookAhead();
        while (record.kind() == Store.TYPE.code()
                && TaggedOperation.read(record).operation() instanceof Store store
                && store.cell().isSlot()) {
            sources[count] = store.handle();
            slots[count] = store.cell().index();
            targets[count] = store.target() == 0 ? store.handle() : store.target();
            if (++count == Math.min(most, Prefetcher.CAPACITY) || !record.next()) {
                break;
            }
        }
        // These lookups miss the cache too. In a loop of their own, they do not wait for each other.
        for (int i = 0; i < count; i++) {
            sources[i] = session.handles.peek(sources[i]);
            targets[i] = session.handles.peek(targets[i]);
        }
        int valid = 0;
        while (valid < count && sources[valid] > 0 && targets[valid] > 0) {
            valid++;
        }
        prefetcher.beforeWrites(sources, slots, targets, valid);
    }
}
