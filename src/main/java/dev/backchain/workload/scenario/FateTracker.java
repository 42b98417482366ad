package dev.backchain.workload.scenario;

import dev.backchain.cluster.Fate;
import dev.backchain.cluster.ObjectId;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Status;
import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.client.Locator;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Asks the homes which of a scenario's objects have been freed. It remembers the answers, since a crashed or paused home cannot
 * be asked.
 */
final class FateTracker {
    private final Client client;
    private final Set<ObjectId> unfreed = new LinkedHashSet<>();
    /** Where the objects were last seen that have moved. */
    private final Map<ObjectId, Integer> homes = new HashMap<>();

    private final List<ObjectId> freedSinceLastCall = new ArrayList<>();

    FateTracker(Client client) {
        this.client = client;
    }

    void add(ObjectId id) {
        unfreed.add(id);
    }

    int unfreed() {
        return unfreed.size();
    }

    /** An object on a crashed node keeps its last known fate, until that node is excluded. */
    Fate of(ObjectId id) {
        if (unfreed.contains(id)) {
            refresh(List.of(id));
        }
        if (!unfreed.contains(id)) {
            return Fate.FREED;
        }
        return client.nodeStates().isExcluded(lastHome(id)) ? Fate.LOST : Fate.LIVE;
    }

    /** The node that has the object, or 0 if it is freed or lost. */
    int homeOf(ObjectId id) {
        return of(id) == Fate.LIVE ? Ids.node(lastHome(id)) : 0;
    }

    private int lastHome(ObjectId id) {
        return homes.getOrDefault(id, Ids.home(id.bits()));
    }

    /** Asks about all objects of a node. Call this before the node goes down or is paused. */
    void remember(int node) {
        refresh(unfreed.stream()
                .filter(id -> id.home() == node || client.nodeStates().hasMoves())
                .toList());
    }

    /** The objects that have been freed since the last call. */
    List<ObjectId> newlyFreed() {
        refresh(List.copyOf(unfreed));
        List<ObjectId> freed = List.copyOf(freedSinceLastCall);
        freedSinceLastCall.clear();
        return freed;
    }

    private void refresh(List<ObjectId> wanted) {
        List<ObjectId> ids = wanted.stream()
                .filter(id ->
                        client.nodeStates().hasMoves() || !client.nodeStates().isPaused(id.home()))
                .toList();
        for (int from = 0; from < ids.size(); from += Batch.MAX_SIZE) {
            List<ObjectId> part = ids.subList(from, Math.min(ids.size(), from + Batch.MAX_SIZE));
            List<Locator.Location> found = client.locator()
                    .locate(part.stream().mapToLong(ObjectId::bits).toArray());
            for (int i = 0; i < part.size(); i++) {
                Locator.Location location = found.get(i);
                if (location.status() == Status.FREED) {
                    unfreed.remove(part.get(i));
                    homes.remove(part.get(i));
                    freedSinceLastCall.add(part.get(i));
                } else if (location.status() != Status.UNREACHABLE && location.life() != lastHome(part.get(i))) {
                    homes.put(part.get(i), location.life());
                }
            }
        }
    }
}
