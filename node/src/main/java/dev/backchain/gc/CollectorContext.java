package dev.backchain.gc;

import dev.backchain.dsm.SharedMemory;
import dev.backchain.heap.Heap;
import dev.backchain.net.Links;
import dev.backchain.protocol.wire.Counters;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** All that a collector may use: its own node's heap and links, the time, and its settings. */
public final class CollectorContext {
    private final Heap heap;
    private final Links links;
    private final SharedMemory memory;
    private final Pace pace;
    private final Map<String, String> options;
    private final Set<String> without;
    private long nowNanos;
    private boolean automatic = true;
    private long visited;
    private long invalidations;
    private long passes;
    private long revived;
    private @Nullable Runnable glimpse;

    public CollectorContext(
            Heap heap, Links links, SharedMemory memory, Pace pace, Map<String, String> options, Set<String> without) {
        this.heap = heap;
        this.links = links;
        this.memory = memory;
        this.pace = pace;
        this.options = options;
        this.without = without;
    }

    public Heap heap() {
        return heap;
    }

    public Links links() {
        return links;
    }

    public Pace pace() {
        return pace;
    }

    public Map<String, String> options() {
        return options;
    }

    /** False when the user has switched this safeguard off. */
    public boolean keeps(String safeguard) {
        return !without.contains(safeguard);
    }

    public long nowNanos() {
        return nowNanos;
    }

    /** False after {@code gc off}: start no search or marking unasked. */
    public boolean isAutomatic() {
        return automatic;
    }

    /** How many operations the node has worked on. */
    public long mutations() {
        return memory.mutations();
    }

    /** Whether excluded nodes hold nothing here any more. */
    public boolean isBarrierOver() {
        return memory.isBarrierOver();
    }

    /** Counts an object or proxy that a search or a marker has examined. */
    public void visit() {
        visited++;
    }

    /** Lets a report look at the heap and the tables in the middle of a step. Call only where both are in order. */
    public void glimpse() {
        if (glimpse != null) {
            glimpse.run();
        }
    }

    /** For the node. */
    public void onGlimpse(Runnable look) {
        glimpse = look;
    }

    public void countPass() {
        passes++;
    }

    /** Declares an object garbage before it is freed. From now on no program can take it up. */
    public void condemn(int ref) {
        heap.setDying(ref);
        memory.condemned(ref);
    }

    /** Must follow a write of the collector's own to a live object, which in shared memory costs its replicas. */
    public void wroteTo(int ref) {
        invalidations += memory.invalidateReplicas(ref);
    }

    /** Reports that a program took up an object that had been proved dead, as only a faulty trace can. */
    public void revived(long id) {
        revived = id;
    }

    /** For the node. */
    public void setNowNanos(long nowNanos) {
        this.nowNanos = nowNanos;
    }

    /** For the node. */
    public void setAutomatic(boolean automatic) {
        this.automatic = automatic;
    }

    /** For the node. */
    public void report(Counters.Builder counters) {
        counters.setVisited(visited)
                .setInvalidations(invalidations)
                .setPasses(passes)
                .setRevived(revived);
    }

    /** For the node. */
    public void resetCounters() {
        visited = 0;
        invalidations = 0;
        passes = 0;
    }

    long visited() {
        return visited;
    }
}
