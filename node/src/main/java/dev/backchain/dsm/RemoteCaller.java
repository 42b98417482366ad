package dev.backchain.dsm;

import static dev.backchain.protocol.wire.RecordKind.ANSWER_VALUE;

import dev.backchain.net.Links;
import dev.backchain.protocol.Status;

/** Another node that waits for the answer to one request. */
record RemoteCaller(Links links, References references, int life, int request) implements Caller {
    @Override
    public void answer(Status status, long value, int ref) {
        answer(status, value, ref, false);
    }

    void answer(Status status, long value, int ref, boolean mayReplicate) {
        if (!isExcluded()) {
            int pin = ref == 0 ? 0 : references.depart(ref, life);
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
