package dev.backchain.runtime.client;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Runs;
import dev.backchain.protocol.wire.OperationKind;
import dev.backchain.runtime.host.Backend;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;

/** Tells nodes of the handles that a client gives up. That cannot fail, so they give no answer. */
final class DropSender {
    /** The program's next operation often joins these records, which then need not be copied. */
    private static final int SPARE_WORDS = 24;

    private final Backend backend;
    private final IntSet unconfirmed = new IntLinkedOpenHashSet(0);

    DropSender(Backend backend) {
        this.backend = backend;
    }

    void send(int life, int[] handles, int count) {
        Records runs = new Records(count + 2 * (1 + count / Runs.MAX_LENGTH) + SPARE_WORDS);
        for (int first = 0; first < count; first += Runs.MAX_LENGTH) {
            int end = Math.min(count, first + Runs.MAX_LENGTH);
            runs.begin(OperationKind.OP_DROP_VALUE, 1 + end - first).put(0).putAll(handles, first, end);
        }
        unconfirmed.add(life);
        backend.submit(Ids.node(life), runs);
    }

    /** Answers a node that is short of room. The answer reaches it behind every drop so far. */
    void confirmSent(int life, long question) {
        backend.submit(
                Ids.node(life),
                new Records(3)
                        .begin(OperationKind.OP_CLOSES_SENT_VALUE, 2)
                        .put(0)
                        .put(question));
    }

    /** Fills a batch that ends once every drop so far has been carried out. */
    void confirmWith(Batch batch) {
        unconfirmed.forEach(batch::dropNothing);
        unconfirmed.clear();
    }
}
