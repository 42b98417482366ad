package dev.backchain.dsm;

import static dev.backchain.protocol.wire.RecordKind.ANSWER_VALUE;

import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Status;

/** Another node that waits for the answer to one request. */
record RemoteCaller(PeerLinks links, References references, int life, int request) implements Caller {
    @Override
    public void answer(Status status, long value, int ref) {
        send(status, value, pin(ref), false);
    }

    @Override
    public void answer(byte[] bytes) {
        links.send(life, ANSWER_VALUE, 5 + Records.wordsFor(bytes.length))
                .put(request)
                .put(Status.OK.code())
                .put(bytes.length)
                .put(0)
                .put(0)
                .putBytes(bytes);
    }

    /** Pins the reference that an answer is to carry, if any. */
    int pin(int ref) {
        return ref == 0 || isExcluded() ? 0 : references.depart(ref, life);
    }

    void send(Status status, long value, int pin, boolean mayReplicate) {
        if (!isExcluded()) {
            links.send(life, ANSWER_VALUE, 5)
                    .put(request)
                    .put(status.code())
                    .put(value)
                    .put(pin)
                    .put(mayReplicate ? 1 : 0);
        }
    }

    boolean isExcluded() {
        return links.membership().isExcluded(life);
    }
}
