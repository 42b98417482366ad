package dev.backchain.references.counting;

import dev.backchain.dsm.EventReporter;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.dsm.references.ReferenceProtocol;
import dev.backchain.gc.MessageKind;
import dev.backchain.heap.BlockWords;
import dev.backchain.heap.Blocks;
import dev.backchain.protocol.RecordReader;
import dev.backchain.references.ReferenceContext;
import java.util.List;

/**
 * Naive counting: whoever copies a reference sends its home an increment, and whoever drops one a decrement. Those of two
 * nodes travel on different links, so the count can reach zero too early.
 */
final class CountedReferences implements ReferenceProtocol {
    enum Kind implements MessageKind {
        /** The id. */
        INCREMENT("I have copied a reference to @: count one more."),
        /** The id, and how many copies. */
        DECREMENT("I no longer refer to @: take my copies off its count.");

        static final List<Kind> ALL = List.of(values());

        private final String saying;

        Kind(String saying) {
            this.saying = saying;
        }

        @Override
        public String saying() {
            return saying;
        }
    }

    private static final int ONE_COPY = 1;

    private final ReferenceContext context;
    private final Blocks blocks;
    private final EventReporter events;

    /** By proxy: how many copies have arrived. One decrement gives all of them back. */
    private final BlockWords copies;

    CountedReferences(ReferenceContext context) {
        this.context = context;
        this.blocks = context.blocks();
        this.events = context.memory().events();
        this.copies = context.blockWords();
    }

    @Override
    public int departed(int ref, int to) {
        if (blocks.isProxy(ref)) {
            long id = blocks.id(ref);
            context.send(context.home(id), Kind.INCREMENT, id);
            events.report(Event.INCREMENT_SENT, ref, to, 0);
            context.references().unheard().add(context.home(id));
        } else {
            context.changeBalance(ref, 1);
        }
        return ONE_COPY;
    }

    @Override
    public void arrived(int from, long id, int token, int ref, boolean isNewProxy) {
        if (blocks.isProxy(ref)) {
            copies.add(ref, 1);
        } else {
            decrement(from, id, 1);
        }
    }

    @Override
    public void declined(int from, long id, int token) {
        if (context.home(id) == context.self()) {
            decrement(from, id, 1);
        } else {
            context.send(context.home(id), Kind.DECREMENT, id, 1);
        }
    }

    @Override
    public void proxyFreed(int proxy) {
        long id = blocks.id(proxy);
        context.send(context.home(id), Kind.DECREMENT, id, copies.get(proxy));
    }

    @Override
    public void receive(int from, RecordReader record) {
        if (MessageKind.of(record, Kind.ALL) == Kind.INCREMENT) {
            increment(from, record.word(0));
        } else {
            decrement(from, record.word(0), record.word(1));
        }
    }

    @Override
    public int waitingFor(int home) {
        return context.references().unheard().get(home);
    }

    /** An increment for a freed object is no error by itself, since its copy may have been dropped too. */
    private void increment(int from, long id) {
        int ref = context.references().findOwn(id);
        events.reportById(Event.INCREMENT_READ, id, from);
        if (ref != 0) {
            context.changeBalance(ref, 1);
        }
    }

    private void decrement(int from, long id, long count) {
        int ref = context.references().findOwn(id);
        if (ref != 0) {
            if (context.balance(ref) <= count) {
                events.report(Event.COUNTED_OUT, ref, from, 0);
            }
            context.changeBalance(ref, -count);
        }
    }
}
