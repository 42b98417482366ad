package dev.backchain.dsm;

import static dev.backchain.protocol.wire.OperationKind.OP_STORE_VALUE;

import dev.backchain.heap.Prefetcher;
import dev.backchain.protocol.Cells;
import dev.backchain.protocol.RecordReader;

/** Shows a {@link Prefetcher} the pointer writes that a client has queued. */
final class StorePrefetcher {
    private final Prefetcher prefetcher;
    private final int[] sources = new int[Prefetcher.CAPACITY];
    private final int[] slots = new int[Prefetcher.CAPACITY];
    private final int[] targets = new int[Prefetcher.CAPACITY];

    StorePrefetcher(Prefetcher prefetcher) {
        this.prefetcher = prefetcher;
    }

    /** Looks at up to {@code most} operations from {@code head} on, as long as they are pointer writes. */
    void prefetch(Session session, RecordReader head, int most) {
        int count = 0;
        for (RecordReader op = head.copy(); isPointerWrite(op); ) {
            sources[count] = (int) op.word(1);
            slots[count] = Cells.index((int) op.word(2));
            targets[count] = (int) op.word(op.word(3) == 0 ? 1 : 3);
            if (++count == Math.min(most, Prefetcher.CAPACITY) || !op.next()) {
                break;
            }
        }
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

    static boolean isPointerWrite(RecordReader op) {
        return op.kind() == OP_STORE_VALUE && op.count() == 4 && Cells.isSlot((int) op.word(2));
    }
}
