package dev.backchain.dsm;

import static dev.backchain.protocol.wire.RecordKind.DECREMENT_VALUE;
import static dev.backchain.protocol.wire.RecordKind.INCREMENT_VALUE;

import dev.backchain.dsm.Observer.Event;
import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.RecordReader;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;

/**
 * Naive counting: whoever copies a reference sends its home an increment, and whoever drops one a decrement. Those of
 * two nodes travel on different links, so the count can reach zero too early.
 */
final class CountedReferences extends BalanceReferences {
    private static final int ONE_COPY = 1;

    /** By proxy: how many copies have arrived. One decrement gives all of them back. */
    private final Int2LongOpenHashMap copies = new Int2LongOpenHashMap(0);

    CountedReferences(Heap heap, PeerLinks links, Observer observer) {
        super(heap, links, observer);
    }

    @Override
    int departed(int ref, int to) {
        if (heap.isProxy(ref)) {
            long id = heap.id(ref);
            links.send(Ids.home(id), INCREMENT_VALUE, 1).put(id);
            report(Event.INCREMENT_SENT, ref, to, 0);
            countTowards(Ids.home(id));
        } else {
            changeBalance(ref, 1);
        }
        countTowards(to);
        return ONE_COPY;
    }

    @Override
    void arrived(int from, long id, int token, int ref, boolean fresh) {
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
            links.send(Ids.home(id), DECREMENT_VALUE, 2).put(id).put(1);
        }
    }

    @Override
    void proxyFreed(int proxy) {
        long id = heap.id(proxy);
        links.send(Ids.home(id), DECREMENT_VALUE, 2).put(id).put(copies.remove(proxy));
    }

    @Override
    void receive(int from, RecordReader record) {
        switch (record.kind()) {
            case INCREMENT_VALUE -> increment(from, record.word(0));
            case DECREMENT_VALUE -> decrement(from, record.word(0), record.word(1));
            default -> throw record.unknownKind();
        }
    }

    @Override
    int waitingFor(int home) {
        return unconfirmedBy(home);
    }

    /** One that comes too late does no harm by itself: nobody may be left who holds the object. */
    private void increment(int from, long id) {
        int ref = own(id);
        observer.observe(Event.INCREMENT_READ, id, from, 0);
        if (ref != 0) {
            changeBalance(ref, 1);
        }
    }

    private void decrement(int from, long id, long count) {
        int ref = own(id);
        if (ref != 0) {
            if (balance(ref) <= count) {
                report(Event.COUNTED_OUT, ref, from, 0);
            }
            changeBalance(ref, -count);
        }
    }
}
