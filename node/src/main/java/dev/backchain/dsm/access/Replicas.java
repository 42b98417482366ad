package dev.backchain.dsm.access;

import dev.backchain.dsm.EventReporter;
import dev.backchain.dsm.MemoryContext;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.dsm.Quota;
import dev.backchain.dsm.references.References;
import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Cell;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.message.AccessMessage.Invalidate;
import dev.backchain.protocol.message.AccessMessage.Invalidated;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.Arrays;

/**
 * This node's copies of cells that it has read from other nodes' objects. A home has them dropped before it writes. A slot is
 * kept as an id, so a replica keeps nothing alive.
 */
public final class Replicas {
    private static final int MAX_CELLS = 256;

    // What a replica and each of its cells take in the JVM.
    private static final int REPLICA_BYTES = 128;
    private static final int CELL_BYTES = 32;

    private final Heap heap;
    private final PeerLinks links;
    private final EventReporter events;
    private final References references;
    private final Quota quota;

    /** By proxy, and then by the code of the cell. */
    private final Int2ObjectMap<Int2LongMap> replicas = new Int2ObjectOpenHashMap<>(0);

    public Replicas(MemoryContext context, References references) {
        this.heap = context.heap();
        this.links = context.links();
        this.events = context.events();
        this.references = references;
        this.quota = new Quota(NodeLimits.REPLICA_BYTES, heap.space().jvm());
        context.messages().on(Invalidate.TYPE, this::onInvalidate);
    }

    public void drop(int proxy) {
        Int2LongMap replica = replicas.isEmpty() ? null : replicas.remove(proxy);
        if (replica != null) {
            quota.add(-REPLICA_BYTES - (long) CELL_BYTES * replica.size());
        }
    }

    public int size() {
        return replicas.size();
    }

    /** A cell that finds no room is read at the home again next time. */
    void keep(int proxy, Cell cell, long value) {
        if (!quota.hasRoomFor(REPLICA_BYTES + CELL_BYTES)) {
            return;
        }
        Int2LongMap replica = replicas.get(proxy);
        if (replica == null || replica.size() == MAX_CELLS) {
            drop(proxy);
            replica = new Int2LongOpenHashMap(2);
            replicas.put(proxy, replica);
            quota.add(REPLICA_BYTES);
        }
        quota.add(replica.containsKey(cell.code()) ? 0 : CELL_BYTES);
        replica.put(cell.code(), value);
    }

    /** Answers a load if it can, and returns whether it has. */
    boolean load(Caller caller, int proxy, Cell cell) {
        Int2LongMap replica = replicas.get(proxy);
        if (replica == null || !replica.containsKey(cell.code())) {
            return false;
        }
        long value = replica.get(cell.code());
        int target = 0;
        if (cell.isSlot() && value != 0) {
            // An id alone is no reference. If this node has no block for it, the home has to pin and send it.
            target = heap.find(value);
            if (target == 0 || heap.isDying(target)) {
                return false;
            }
        }
        events.report(Event.LOADED, proxy, cell.code(), value);
        caller.answer(Status.OK, value, target);
        return true;
    }

    void dropLost() {
        Arrays.stream(replicas.keySet().toIntArray()).filter(references::isLost).forEach(this::drop);
    }

    private void onInvalidate(int from, Invalidate invalidate) {
        drop(heap.find(invalidate.id()));
        links.send(from, new Invalidated(invalidate.id()));
    }
}
