package dev.backchain.runtime.client;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.ObjectOperation;
import dev.backchain.runtime.host.Backend;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongConsumer;

/**
 * The objects whose end a client waits for. Unlike an operation, a watch has no deadline, takes no room in a window and
 * outlasts a connection. Call under the client's lock.
 */
final class FreeWatches {
    /** The node hears of one request, however many calls wait for its answer. */
    private record Watch(long id, long ticket, Set<Batch> calls) {}

    private final Backend backend;
    private final NodeStates nodes;
    private final LongConsumer freed;
    private final Long2ObjectMap<Watch> byTicket = new Long2ObjectLinkedOpenHashMap<>(0);
    private final Long2ObjectMap<Watch> byId = new Long2ObjectOpenHashMap<>(0);

    /** {@code freed} hears each id that a home has called freed. */
    FreeWatches(Backend backend, NodeStates nodes, LongConsumer freed) {
        this.backend = backend;
        this.nodes = nodes;
        this.freed = freed;
    }

    /** A batch with one result. */
    Batch watch(long id, long ticket) {
        Watch known = byId.get(id);
        Batch call = newBatch(id, known == null ? ticket : known.ticket);
        if (known != null) {
            known.calls.add(call);
            return call;
        }
        Watch watch = new Watch(id, ticket, new LinkedHashSet<>(List.of(call)));
        byId.put(id, watch);
        byTicket.put(ticket, watch);
        send(watch);
        return call;
    }

    /** Other calls that watch the same object go on. */
    void cancel(Batch call) {
        Watch watch = byTicket.get(call.ticket);
        if (watch != null && watch.calls.remove(call) && watch.calls.isEmpty()) {
            forget(watch);
        }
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
                .filter(watch -> nodes.isExcluded(Ids.home(watch.id)))
                .forEach(watch -> end(watch, Status.LOST));
    }

    private void send(Watch watch) {
        Status home = nodes.status(Ids.home(watch.id));
        if (home == Status.OK) {
            newBatch(watch.id, watch.ticket)
                    .operations
                    .forEachLife((life, request) -> backend.submit(Ids.node(life), request));
        } else if (home == Status.LOST) {
            end(watch, home);
        }
    }

    private void end(Watch watch, Status status) {
        forget(watch);
        for (Batch call : watch.calls) {
            call.results().set(0, status, 0, 0);
            call.tellListeners();
        }
    }

    private void forget(Watch watch) {
        byTicket.remove(watch.ticket);
        byId.remove(watch.id);
    }

    private static Batch newBatch(long id, long ticket) {
        Batch batch = new Batch(ticket, 1);
        batch.add(Ids.home(id), new ObjectOperation.Watch(id));
        batch.seal();
        return batch;
    }
}
