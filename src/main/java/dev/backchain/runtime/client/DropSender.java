package dev.backchain.runtime.client;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.operation.NodeOperation;
import dev.backchain.protocol.operation.ObjectOperation;
import dev.backchain.protocol.operation.Operation;
import dev.backchain.protocol.operation.TaggedOperation;
import dev.backchain.runtime.host.Backend;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;

/** Tells nodes of the handles that a client gives up. A drop cannot fail, so it gets no result. */
final class DropSender {
    /** The program's next operation often joins these records, which then need not be copied. */
    private static final int SPARE_WORDS = 24;

    private final Backend backend;
    private final IntSet unconfirmed = new IntLinkedOpenHashSet(0);

    DropSender(Backend backend) {
        this.backend = backend;
    }

    void send(int life, int[] handles, int count) {
        Records runs = new Records(count + 2 * (1 + count / Operation.MAX_ITEMS) + SPARE_WORDS);
        for (int first = 0; first < count; first += Operation.MAX_ITEMS) {
            int[] run = Arrays.copyOfRange(handles, first, Math.min(count, first + Operation.MAX_ITEMS));
            new TaggedOperation(TaggedOperation.NO_RESULT, new ObjectOperation.Drop(run)).writeTo(runs);
        }
        unconfirmed.add(life);
        backend.submit(Ids.node(life), runs);
    }

    /** Answers a node that is short of room. The answer reaches it behind every drop so far. */
    void answerDropsWanted(int life, long number) {
        backend.submit(
                Ids.node(life),
                new TaggedOperation(TaggedOperation.NO_RESULT, new NodeOperation.DropsSent(number))
                        .writeTo(new Records()));
    }

    /** Fills a batch that ends once every drop so far has been carried out, leaving out paused nodes. */
    void confirmWith(Batch batch, NodeStates nodes) {
        unconfirmed.removeIf(life -> nodes.isPaused(Ids.node(life)));
        unconfirmed.forEach(life -> batch.add(life, new ObjectOperation.Drop()));
        unconfirmed.clear();
    }
}
