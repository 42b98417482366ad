package dev.backchain.dsm;

import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Runs;
import dev.backchain.protocol.wire.OperationKind;
import java.util.ArrayDeque;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** The operations that one client has sent to a node, and that have not yet been started. */
final class OperationQueue {
    /** What a batch takes in the JVM besides its words. */
    private static final int BYTES_PER_BATCH = 128;

    private record Batch(RecordReader operations, long bytes, long arrivedNanos) {}

    private final ArrayDeque<Batch> batches = new ArrayDeque<>();
    private long bytes;
    private boolean headIsRead;

    /** Past the limit, {@code refused} gets the tag of each operation that can be refused, and the rest is queued. */
    void add(Records operations, long nowNanos, LongConsumer refused) {
        Records accepted = bytes < NodeLimits.QUEUED_BYTES ? operations : refuseMost(operations, refused);
        if (!accepted.isEmpty()) {
            batches.add(new Batch(accepted.reader(), bytesOf(accepted), nowNanos));
            bytes += batches.getLast().bytes;
        }
    }

    /** The operation whose turn it is, the same one until {@link #advance}; or null. */
    @Nullable
    RecordReader head() {
        for (Batch batch; (batch = batches.peek()) != null; bytes -= batches.remove().bytes) {
            headIsRead = headIsRead || batch.operations.next();
            if (headIsRead) {
                return batch.operations;
            }
        }
        return null;
    }

    /** When the {@link #head} came, which there must be. */
    long headArrivedNanos() {
        return batches.element().arrivedNanos;
    }

    void advance() {
        headIsRead = false;
    }

    void clear() {
        batches.clear();
        bytes = 0;
    }

    /** Closes count for nothing. A client cannot wait with them, and has no more of them than it has handles. */
    private static long bytesOf(Records operations) {
        long words = operations.weight();
        for (RecordReader op = operations.reader(); op.next(); ) {
            boolean isClose = op.kind() == OperationKind.OP_DROP_VALUE && op.count() > 1;
            words -= isClose ? 1 + op.count() : 0;
        }
        return words == 0 ? 0 : BYTES_PER_BATCH + words * Long.BYTES;
    }

    /** Returns the operations that have no way to fail. Each stands for something that the client or the node keeps. */
    private static Records refuseMost(Records operations, LongConsumer refused) {
        Records kept = new Records(0);
        for (RecordReader op = operations.reader(); op.next(); ) {
            switch (op.kind()) {
                case OperationKind.OP_DROP_VALUE, OperationKind.OP_WATCH_VALUE, OperationKind.OP_CLOSES_SENT_VALUE ->
                    kept.begin(op.kind(), op.count()).putAll(op.array(), op.position(0), op.position(op.count()));
                case OperationKind.OP_RETIRE_VALUE ->
                    kept.begin(op.kind(), 3).put(op.word(0)).put(op.text(1)).put(op.word(2));
                default -> {
                    for (int i = 0; i < Runs.operations(op); i++) {
                        refused.accept(op.word(0) + i);
                    }
                }
            }
        }
        return kept;
    }
}
