package dev.backchain.dsm.access;

import dev.backchain.dsm.references.References;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.message.AccessMessage.Answer;

/** Another node that waits for the answer to one request. */
public record RemoteCaller(PeerLinks links, References references, int life, int request) implements Caller {
    @Override
    public void answer(Status status, long value, int ref) {
        send(status, value, pin(ref), false);
    }

    @Override
    public void answer(byte[] bytes) {
        links.send(life, new Answer(request, bytes));
    }

    /** Pins the reference that an answer is to carry, if any. */
    int pin(int ref) {
        return ref == 0 || isExcluded() ? 0 : references.depart(ref, life);
    }

    void send(Status status, long value, int pin, boolean mayReplicate) {
        links.send(life, new Answer(request, status, value, pin, mayReplicate));
    }

    boolean isExcluded() {
        return links.membership().isExcluded(life);
    }
}
