package dev.backchain.gc.marksweep;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.Heap;
import java.util.function.IntConsumer;

/** The marks of one collection, in the objects' headers. Between collections every block is white. */
final class Marks {
    static final int WHITE = 0;

    /** Marked, but its slots are still to be followed, and it is on no stack. */
    static final int GREY = 1;

    static final int BLACK = 2;

    private final CollectorContext context;
    private final Heap heap;
    private final IntConsumer proxyMarked;
    private long count;

    Marks(CollectorContext context, IntConsumer proxyMarked) {
        this.context = context;
        this.heap = context.heap();
        this.proxyMarked = proxyMarked;
    }

    /** False for null. */
    boolean isWhite(int ref) {
        return ref != 0 && heap.mark(ref) == WHITE;
    }

    /** Marks a white block. That writes to it, so its replicas are invalidated. */
    void mark(int ref, int colour) {
        heap.setMark(ref, colour);
        count++;
        context.visit();
        if (heap.isProxy(ref)) {
            proxyMarked.accept(ref);
        } else {
            context.wroteTo(ref);
        }
    }

    long count() {
        return count;
    }

    void clear() {
        for (int ref = 1; ref < heap.refLimit(); ref++) {
            if (heap.exists(ref)) {
                heap.setMark(ref, WHITE);
            }
        }
    }
}
