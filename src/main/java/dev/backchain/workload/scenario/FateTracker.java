package dev.backchain.workload.scenario;

import dev.backchain.cluster.Fate;
import dev.backchain.cluster.ObjectId;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.ObjectOperation;
import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Asks the homes which of a scenario's objects have been freed. It remembers the answers, since a crashed or paused home cannot
 * be asked.
 */
final class FateTracker {
    private final Client client;
    private final Set<ObjectId> unfreed = new LinkedHashSet<>();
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
        return client.nodeStates().isExcluded(Ids.home(id.bits())) ? Fate.LOST : Fate.LIVE;
    }

    /** Asks about all objects of a node. Call this before the node goes down or is paused. */
    void remember(int node) {
        refresh(unfreed.stream().filter(id -> id.home() == node).toList());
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
                .filter(id -> !client.nodeStates().isPaused(id.home()))
                .toList();
        for (int from = 0; from < ids.size(); from += Batch.MAX_SIZE) {
            List<ObjectId> part = ids.subList(from, Math.min(ids.size(), from + Batch.MAX_SIZE));
            Batch batch = client.batch(part.size());
            part.forEach(id -> batch.add(Ids.home(id.bits()), new ObjectOperation.Exists(id.bits())));
            client.await(client.submit(batch));
            for (int i = 0; i < part.size(); i++) {
                if (batch.results().status(i) == Status.OK && batch.results().value(i) == 0) {
                    unfreed.remove(part.get(i));
                    freedSinceLastCall.add(part.get(i));
                }
            }
        }
    }
}
