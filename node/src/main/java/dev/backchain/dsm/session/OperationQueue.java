package dev.backchain.dsm.session;

import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.operation.ObjectOperation;
import dev.backchain.protocol.operation.OperationFamily;
import dev.backchain.protocol.operation.TaggedOperation;
import java.util.ArrayDeque;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** The operations that one client has sent to a node, and that have not yet been started. */
final class OperationQueue {
    /** What a batch takes in the JVM besides its words. */
    private static final int BYTES_PER_BATCH = 128;

    private record Batch(RecordReader operations, long bytes, long arrivedNanos) {}

    /** How many items of the {@link #head} have been started, if it has had to wait halfway. */
    int startedItems;

    private final ArrayDeque<Batch> batches = new ArrayDeque<>();
    private long bytes;
    private @Nullable TaggedOperation head;

    /** Past the limit, {@code refused} gets the tag of each operation that can be refused, and the rest is queued. */
    void add(Records operations, long nowNanos, LongConsumer refused) {
        Records accepted = bytes < NodeLimits.QUEUED_BYTES ? operations : keepOnlyBookkeeping(operations, refused);
        if (!accepted.isEmpty()) {
            batches.add(new Batch(accepted.reader(), bytesOf(accepted), nowNanos));
            bytes += batches.getLast().bytes;
        }
    }

    /** The operation whose turn it is, the same one until {@link #advance}; or null. */
    @Nullable
    TaggedOperation head() {
        while (head == null && !batches.isEmpty()) {
            RecordReader record = batches.element().operations;
            if (record.next()) {
                head = TaggedOperation.read(record);
            } else {
                bytes -= batches.remove().bytes;
            }
        }
        return head;
    }

    boolean isEmpty() {
        return batches.isEmpty();
    }

    /** A cursor of its own at the {@link #head}, to look at the operations behind it. */
    RecordReader lookAhead() {
        return batches.element().operations.copy();
    }

    /** When the {@link #head} arrived. */
    long headArrivedNanos() {
        return batches.element().arrivedNanos;
    }

    void advance() {
        head = null;
        startedItems = 0;
    }

    void clear() {
        advance();
        batches.clear();
        bytes = 0;
    }

    /** Drops are not counted. A client cannot hold them back, and has no more of them than it has handles. */
    private static long bytesOf(Records operations) {
        long words = operations.weight();
        for (RecordReader record = operations.reader(); record.next(); ) {
            words -= ObjectOperation.Drop.dropsAny(record) ? 1 + record.count() : 0;
        }
        return words == 0 ? 0 : BYTES_PER_BATCH + words * Long.BYTES;
    }

    /** What is kept is still bounded, since each such operation stands for something that the client or the node has. */
    private static Records keepOnlyBookkeeping(Records operations, LongConsumer refused) {
        Records kept = new Records(0);
        for (RecordReader record = operations.reader(); record.next(); ) {
            TaggedOperation next = TaggedOperation.read(record);
            if (next.operation().type().family() == OperationFamily.BOOKKEEPING) {
                next.writeTo(kept);
            } else {
                LongStream.range(0, next.operation().results()).forEach(i -> refused.accept(next.tag() + i));
            }
        }
        return kept;
    }
}
