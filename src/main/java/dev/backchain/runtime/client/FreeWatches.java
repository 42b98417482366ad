package dev.backchain.runtime.client;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.Whereabouts;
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
    private static final class Watch {
        final long id;
        final long ticket;
        final Set<Batch> calls = new LinkedHashSet<>();

        /** The life that has been asked, or 0 if the object is not known to be on any that answers. */
        int home;

        boolean isLocating;

        /** Whether a node has come or gone while it was being located. */
        boolean isOutdated;

        Watch(long id, long ticket) {
            this.id = id;
            this.ticket = ticket;
            this.home = Ids.home(id);
        }
    }

    private final Backend backend;
    private final NodeStates nodes;
    private final LongConsumer freed;
    private final Locator locator;
    private final Long2ObjectMap<Watch> byTicket = new Long2ObjectLinkedOpenHashMap<>(0);
    private final Long2ObjectMap<Watch> byId = new Long2ObjectOpenHashMap<>(0);

    /** {@code freed} hears each id that a home has called freed. */
    FreeWatches(Backend backend, NodeStates nodes, Locator locator, LongConsumer freed) {
        this.backend = backend;
        this.nodes = nodes;
        this.freed = freed;
        this.locator = locator;
    }

    /** A batch with one result. */
    Batch watch(long id, long ticket) {
        Watch known = byId.get(id);
        Batch call = newBatch(Ids.home(id), id, known == null ? ticket : known.ticket);
        if (known != null) {
            known.calls.add(call);
            return call;
        }
        Watch watch = new Watch(id, ticket);
        watch.calls.add(call);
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

    /** Returns false if the ticket is no watch's. */
    boolean answered(long ticket, Whereabouts whereabouts) {
        Watch watch = byTicket.get(ticket);
        if (watch != null && whereabouts.kind() == Whereabouts.Kind.FREED) {
            freed.accept(watch.id);
            end(watch, Status.OK);
        } else if (watch != null) {
            watch.home = 0;
            locate(watch);
        }
        return watch != null;
    }

    /** A node forgets its watches with the connection. */
    void connected(int life) {
        List.copyOf(byTicket.values()).stream()
                .filter(watch -> watch.home == life)
                .forEach(this::send);
    }

    /** An object whose home no longer answers is lost, or will be, unless it has moved. */
    void nodesChanged() {
        List.copyOf(byTicket.values()).stream()
                .filter(watch -> watch.home == 0 || nodes.status(watch.home) != Status.OK)
                .forEach(this::send);
    }

    private void send(Watch watch) {
        Status home = watch.home == 0 ? Status.UNREACHABLE : nodes.status(watch.home);
        if (home == Status.OK) {
            newBatch(watch.home, watch.id, watch.ticket)
                    .operations
                    .forEachLife((life, request) -> backend.submit(Ids.node(life), request));
        } else if (locator.mayHaveMoved()) {
            locate(watch);
        } else if (home == Status.LOST) {
            end(watch, home);
        }
    }

    private void locate(Watch watch) {
        watch.isOutdated = watch.isLocating;
        if (watch.isLocating) {
            return;
        }
        watch.isLocating = true;

        locator.start(new long[] {watch.id}, found -> {
            watch.isLocating = false;
            Locator.Location location = found.get(0);
            if (!byTicket.containsKey(watch.ticket)) {
                return;
            }
            if (location.status() == Status.OK) {
                watch.home = location.life();
                send(watch);
            } else if (location.status() != Status.UNREACHABLE) {
                if (location.status() == Status.FREED) {
                    freed.accept(watch.id);
                }
                end(watch, location.status() == Status.FREED ? Status.OK : Status.LOST);
            } else if (watch.isOutdated || locator.canAsk(location.life())) {
                // A node that can be asked has let the timeout pass, so this is no busy loop.
                locate(watch);
            }
        });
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

    private static Batch newBatch(int life, long id, long ticket) {
        Batch batch = new Batch(ticket, 1);
        batch.add(life, new ObjectOperation.Watch(id));
        batch.seal();
        return batch;
    }
}
