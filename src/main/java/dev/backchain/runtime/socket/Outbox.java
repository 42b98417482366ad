package dev.backchain.runtime.socket;

import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.Query;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Takes what any thread has for one node to an event loop, in order. Operations that wait together travel together. */
final class Outbox {
    private static final int MERGED_WORDS = 1 << 13;

    /** Called on the loop. */
    interface Receiver {
        void take(Records operations);

        void take(Query query);

        /** There is no more for now. */
        default void tookAll() {}

        /** Something has been lost. The loop itself would only log that. */
        void deliveryFailed(Error error);
    }

    private record Item(
            @Nullable Records operations, @Nullable Query query) {}

    private final Executor loop;
    private final Receiver receiver;
    private final Runnable delivery = this::deliver;
    private List<Item> items = new ArrayList<>();

    /** The last item's operations, if more may join them. */
    private @Nullable Records last;

    Outbox(Executor loop, Receiver receiver) {
        this.loop = loop;
        this.receiver = receiver;
    }

    /** The records become the outbox's own. */
    synchronized void post(Records operations) {
        if (last != null
                && last.length() + operations.length() <= MERGED_WORDS
                && operations.texts().isEmpty()) {
            last.append(operations);
        } else {
            add(new Item(operations, null));
        }
    }

    synchronized void post(Query query) {
        add(new Item(null, query));
    }

    private void add(Item item) {
        last = item.operations;
        items.add(item);
        if (items.size() == 1) {
            loop.execute(delivery);
        }
    }

    private synchronized List<Item> takeAll() {
        List<Item> taken = items;
        items = new ArrayList<>(2);
        last = null;
        return taken;
    }

    private void deliver() {
        try {
            deliverAll();
        } catch (Error e) {
            receiver.deliveryFailed(e);
        }
    }

    private void deliverAll() {
        for (Item item : takeAll()) {
            if (item.operations != null) {
                receiver.take(item.operations);
            } else if (item.query != null) {
                receiver.take(item.query);
            }
        }
        receiver.tookAll();
    }
}
