package dev.backchain.runtime.client;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Status;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntList;

/** The peers that each node has reported as silent, so that an error can name the node at fault. */
final class SilentPeers {
    private final NodeStates nodes;
    private final Int2ObjectMap<IntList> byLife = new Int2ObjectOpenHashMap<>(0);

    SilentPeers(NodeStates nodes) {
        this.nodes = nodes;
    }

    void note(int life, int[] silentLives) {
        byLife.put(life, IntList.of(silentLives));
    }

    void forget(int life) {
        byLife.remove(life);
    }

    /** The life that an operation most likely waits for. {@code peer} is the node that it needs, if only one. */
    int culprit(int actor, int peer) {
        int needed = peer == Client.ALL_NODES || peer == Ids.node(actor) ? actor : nodes.life(peer);
        if (nodes.status(actor) != Status.OK) {
            return actor;
        }
        if (nodes.status(needed) != Status.OK || silentTo(actor).contains(needed)) {
            return needed;
        }
        // A write waits at the home for every node that has a replica.
        return silentTo(needed)
                .intStream()
                .filter(life -> life != actor)
                .findFirst()
                .orElse(needed);
    }

    private IntList silentTo(int life) {
        return byLife.getOrDefault(life, IntList.of());
    }
}
