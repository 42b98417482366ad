package dev.backchain.dsm.session;

import dev.backchain.dsm.access.Caller;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Status;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;

/** One client's operations that wait for a word to change. They have no deadline, so they must be stopped. */
final class ChangeWaits {
    /** Starts a wait for this caller, and returns what stops it. */
    interface Starter {
        Runnable start(Caller caller);
    }

    private final class Wait implements Caller {
        final long tag;
        final Caller client;
        Runnable stopper = () -> {};

        Wait(long tag, Caller client) {
            this.tag = tag;
            this.client = client;
        }

        @Override
        public void answer(Status status, long value, int ref) {
            byTag.remove(tag);
            client.answer(status, value, ref);
        }
    }

    private final Long2ObjectMap<Wait> byTag = new Long2ObjectLinkedOpenHashMap<>(0);

    /** A wait that has been stopped counts until its home has answered. */
    int size() {
        return byTag.size();
    }

    void start(long tag, Caller client, Starter starter) {
        Wait wait = new Wait(tag, client);
        if (byTag.putIfAbsent(tag, wait) != null) {
            throw new ProtocolException("two waits have the tag " + tag);
        }
        wait.stopper = starter.start(wait);
    }

    void stop(long tag) {
        Wait wait = byTag.get(tag);
        if (wait != null) {
            wait.stopper.run();
        }
    }

    void stopAll() {
        for (long tag : byTag.keySet().toLongArray()) {
            stop(tag);
        }
    }
}
