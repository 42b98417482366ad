package dev.backchain.runtime.socket;

import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.Query;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** What a client's threads have for one node, in order. Operations that wait together are merged into one message. */
final class Outbox {
    private static final int MAX_MERGED_WORDS = 1 << 13;

    /** A generous guess, since only the operations' size matters. */
    private static final int QUERY_BYTES = 64;

    /** What becomes one message. */
    sealed interface Item {}

    record Operations(Records records) implements Item {}

    record QueryItem(Query query) implements Item {}

    private final ArrayDeque<Item> items = new ArrayDeque<>(2);
    private volatile long bytes;

    /** Takes the records over. Returns whether the outbox was empty, so that somebody has to be told. */
    synchronized boolean add(Records operations) {
        assert !operations.isEmpty() : "an outbox counts as empty while it has no bytes";
        bytes += operations.weight() * Long.BYTES;
        if (items.peekLast() instanceof Operations last
                && last.records.length() + operations.length() <= MAX_MERGED_WORDS
                && operations.texts().isEmpty()) {
            last.records.append(operations);
            return false;
        }
        items.add(new Operations(operations));
        return items.size() == 1;
    }

    /** Returns whether the outbox was empty. */
    synchronized boolean add(Query query) {
        bytes += QUERY_BYTES;
        items.add(new QueryItem(query));
        return items.size() == 1;
    }

    /** The oldest item; null if there is none, or if it is larger than this. */
    synchronized @Nullable Item poll(long maxBytes) {
        Item item = items.peek();
        long itemBytes = item instanceof Operations operations ? operations.records.weight() * Long.BYTES : QUERY_BYTES;
        if (item == null || itemBytes > maxBytes) {
            return null;
        }
        bytes -= itemBytes;
        assert (bytes == 0) == (items.size() == 1);
        return items.remove();
    }

    /** About how much it holds. */
    long bytes() {
        return bytes;
    }

    boolean isEmpty() {
        return bytes == 0;
    }
}
