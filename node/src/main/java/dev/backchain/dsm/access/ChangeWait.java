package dev.backchain.dsm.access;

import dev.backchain.protocol.Cell;
import dev.backchain.protocol.Status;

/** One wait for a word to change, on the node of its client. It follows the object from home to home. */
final class ChangeWait implements Caller {
    private final ObjectAccess access;
    private final Caller client;
    private final Cell word;
    private final long from;
    private Runnable stopper = () -> {};
    private boolean isStopped;

    ChangeWait(ObjectAccess access, Caller client, Cell word, long from) {
        this.access = access;
        this.client = client;
        this.word = word;
        this.from = from;
    }

    void start(int ref) {
        stopper = () -> {};
        if (isStopped) {
            client.answer(Status.REFUSED);
        } else if (!access.mayStart(client, ref, 0, () -> start(ref))) {
            return;
        } else if (access.heap().isProxy(ref)) {
            stopper = access.remote().awaitChange(this, ref, word, from);
        } else if (access.contents().checkCell(client, ref, word)) {
            stopper = () -> access.contents().watches().stop(this);
            access.home().awaitChange(this, ref, word, from);
        }
    }

    void stop() {
        isStopped = true;
        stopper.run();
    }

    /** An answer with a reference says that the object has moved. */
    @Override
    public void answer(Status status, long value, int ref) {
        if (ref != 0) {
            start(ref);
        } else {
            client.answer(status, value, 0);
        }
    }
}
