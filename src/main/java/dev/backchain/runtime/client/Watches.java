package dev.backchain.runtime.client;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Status;
import dev.backchain.runtime.host.Backend;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.List;
import java.util.function.LongConsumer;

/**
 * The objects whose end a client waits for. Unlike an operation, a watch has no deadline, takes no room in a window and
 * outlasts a connection. Call under the client's lock.
 */
final class Watches {
    private record Watch(long id, Batch batch) {}

    private final Backend backend;
    private final Roster roster;
    private final LongConsumer freed;
    private final Long2ObjectMap<Watch> byTicket = new Long2ObjectLinkedOpenHashMap<>(0);
    private final Long2ObjectMap<Watch> byId = new Long2ObjectOpenHashMap<>(0);

    /** {@code freed} hears each id that a home has called freed. */
    Watches(Backend backend, Roster roster, LongConsumer freed) {
        this.backend = backend;
        this.roster = roster;
        this.freed = freed;
    }

    /** A batch with one result; the same one for as long as this object is watched. */
    Batch watch(long id, long ticket) {
        Watch watch = byId.get(id);
        if (watch == null) {
            watch = new Watch(id, new Batch(ticket, 1));
            watch.batch.watch(Ids.home(id), id);
            watch.batch.seal();
            byId.put(id, watch);
            byTicket.put(ticket, watch);
            send(watch);
        }
        return watch.batch;
    }

    void answered(long ticket) {
        Watch watch = byTicket.get(ticket);
        if (watch != null) {
            freed.accept(watch.id);
            end(watch, Status.OK);
        }
    }

    /** A node forgets its watches with the connection. */
    void connected(int life) {
        List.copyOf(byTicket.values()).stream()
                .filter(watch -> Ids.home(watch.id) == life)
                .forEach(this::send);
    }

    void loseTheExcluded() {
        List.copyOf(byTicket.values()).stream()
                .filter(watch -> roster.isExcluded(Ids.home(watch.id)))
                .forEach(watch -> end(watch, Status.LOST));
    }

    private void send(Watch watch) {
        Status home = roster.status(Ids.home(watch.id));
        if (home == Status.OK) {
            backend.submit(Ids.homeNode(watch.id), watch.batch.copyOfOperations());
        } else if (home == Status.LOST) {
            end(watch, home);
        }
    }

    private void end(Watch watch, Status status) {
        byTicket.remove(watch.batch.ticket);
        byId.remove(watch.id);
        watch.batch.finish(0, status.code(), 0, 0);
        if (watch.batch.listener != null) {
            watch.batch.listener.run();
        }
    }
}
