package dev.backchain.runtime.client;

import dev.backchain.net.Network;
import dev.backchain.protocol.Ids;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;

/**
 * Bounds the operations that a client has under way. Each pair of an acting node and the peer that it needs has a
 * window of its own, so that one silent node does not hold up the others.
 */
final class SendWindows {
    /** All pairs together may fill so many windows. */
    private static final int WINDOWS = 8;

    private final Int2IntOpenHashMap byPair = new Int2IntOpenHashMap(4);
    private int underWay;

    void enter(Batch batch) {
        byPair.addTo(pair(batch), batch.operations.weight());
        underWay += batch.operations.weight();
    }

    void leave(Batch batch) {
        byPair.addTo(pair(batch), -batch.operations.weight());
        underWay -= batch.operations.weight();
        assert underWay >= 0;
    }

    /** Whether a thread should wait before it adds a large read or write. Otherwise each thread could add one past the window. */
    boolean isCrowded() {
        return underWay > 2 * WINDOWS * Network.WINDOW;
    }

    /** Whether a batch that has entered is within the windows. */
    boolean admit(Batch batch, int window) {
        return underWay <= window || (byPair.get(pair(batch)) <= window && underWay <= WINDOWS * window);
    }

    private static int pair(Batch batch) {
        return Ids.node(batch.operations.actor(0)) << Short.SIZE | batch.peer;
    }
}
