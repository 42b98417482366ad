package dev.backchain.dsm.references;

import dev.backchain.dsm.MemoryContext;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.message.ReferenceMessage.Decrement;
import dev.backchain.protocol.message.ReferenceMessage.Increment;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;

/**
 * Naive counting: whoever copies a reference sends its home an increment, and whoever drops one a decrement. Those of
 * two nodes travel on different links, so the count can reach zero too early.
 */
final class CountedReferences extends BalanceReferences {
    private static final int ONE_COPY = 1;

    /** By proxy: how many copies have arrived. One decrement gives all of them back. */
    private final Int2LongOpenHashMap copies = new Int2LongOpenHashMap(0);

    CountedReferences(MemoryContext context) {
        super(context);
        context.messages().on(Increment.TYPE, (from, message) -> increment(from, message.id()));
        context.messages().on(Decrement.TYPE, (from, message) -> decrement(from, message.id(), message.copies()));
    }

    @Override
    int departed(int ref, int to) {
        if (heap.isProxy(ref)) {
            long id = heap.id(ref);
            links.send(Ids.home(id), new Increment(id));
            events.report(Event.INCREMENT_SENT, ref, to, 0);
            countSentTo(Ids.home(id));
        } else {
            changeBalance(ref, 1);
        }
        countSentTo(to);
        return ONE_COPY;
    }

    @Override
    void arrived(int from, long id, int token, int ref, boolean isNewProxy) {
        if (heap.isProxy(ref)) {
            copies.addTo(ref, 1);
        } else {
            decrement(from, id, 1);
        }
    }

    @Override
    void declined(int from, long id, int token) {
        if (Ids.home(id) == links.self()) {
            decrement(from, id, 1);
        } else {
            links.send(Ids.home(id), new Decrement(id, 1));
        }
    }

    @Override
    public void proxyFreed(int proxy) {
        long id = heap.id(proxy);
        links.send(Ids.home(id), new Decrement(id, copies.remove(proxy)));
    }

    @Override
    public int waitingFor(int home) {
        return unconfirmedBy(home);
    }

    /** An increment for a freed object is no error by itself, since its copy may have been dropped too. */
    private void increment(int from, long id) {
        int ref = findOwn(id);
        events.reportById(Event.INCREMENT_READ, id, from);
        if (ref != 0) {
            changeBalance(ref, 1);
        }
    }

    private void decrement(int from, long id, long count) {
        int ref = findOwn(id);
        if (ref != 0) {
            if (balance(ref) <= count) {
                events.report(Event.COUNTED_OUT, ref, from, 0);
            }
            changeBalance(ref, -count);
        }
    }
}
