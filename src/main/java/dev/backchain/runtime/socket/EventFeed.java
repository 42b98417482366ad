package dev.backchain.runtime.socket;

import dev.backchain.dsm.Observer;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.NodeMessage;
import dev.backchain.runtime.host.ClusterObserver;
import org.jspecify.annotations.Nullable;

/** Carries a node's events to a checker in another process. */
final class EventFeed implements Observer {
    /** One turn can make millions of events, as when a client with many handles goes away. */
    private static final int MESSAGE_WORDS = 1 << 17;

    private Records events = new Records();
    private @Nullable Connection listener;

    static void replay(int life, Records events, ClusterObserver observer) {
        for (RecordReader event = events.reader(); event.next(); ) {
            observer.observe(life, Event.of(event.kind()), event.word(0), event.word(1), event.word(2));
        }
    }

    void sendTo(Connection client) {
        listener = client;
    }

    void stopSendingTo(Connection client) {
        if (client.equals(listener)) {
            listener = null;
        }
    }

    @Override
    public void observe(Event event, long id, long first, long second) {
        if (listener != null) {
            events.begin(event.code()).put(id).put(first).put(second);
            if (events.length() >= MESSAGE_WORDS) {
                write();
            }
        }
    }

    void write() {
        if (listener != null && !events.isEmpty()) {
            listener.send(NodeMessage.newBuilder().setEvents(events.pack()).build());
            events = new Records();
        }
    }
}
