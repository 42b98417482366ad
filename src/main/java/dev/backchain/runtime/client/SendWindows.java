package dev.backchain.runtime.client;

import dev.backchain.net.Network;
import dev.backchain.protocol.Ids;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;

/** A client's windows. A lane is an acting node and the peer that it needs, and has a window to itself. */
final class SendWindows {
    /** All lanes together. */
    private static final int WINDOWS = 8;

    private final Int2IntOpenHashMap byLane = new Int2IntOpenHashMap(4);
    private int underWay;

    void enter(Batch batch) {
        byLane.addTo(lane(batch), batch.weight());
        underWay += batch.weight();
    }

    void leave(Batch batch) {
        byLane.addTo(lane(batch), -batch.weight());
        underWay -= batch.weight();
    }

    /** Whether a thread should wait before it adds a large read or write. Each may otherwise exceed its window by one. */
    boolean isCrowded() {
        return underWay > 2 * WINDOWS * Network.WINDOW;
    }

    /** Whether a batch that has entered is within the windows. */
    boolean admit(Batch batch, int window) {
        return underWay <= window || (byLane.get(lane(batch)) <= window && underWay <= WINDOWS * window);
    }

    private static int lane(Batch batch) {
        return Ids.node(batch.actor(0)) << Short.SIZE | batch.peer;
    }
}
