package dev.backchain.gc.central;

import dev.backchain.gc.central.CentralMessage.Paths;
import dev.backchain.gc.central.CentralMessage.Used;
import dev.backchain.gc.cycles.CycleCollector;
import dev.backchain.gc.cycles.LocalTrace;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.BitSet;

/**
 * A local collection that reports which proxies can be reached from which remotely held objects.
 *
 * <p>A list of all such pairs can be quadratic. So the report is a graph whose <em>vertices</em> are those objects, the
 * proxies, and any object at which the paths from two vertices meet. All else is left out. The graph is exact, is no
 * larger than the heap, and costs at most two visits a block.
 */
final class LocalSummary extends LocalTrace {
    private static final int MAX_TARGETS_PER_MESSAGE = 64;

    final long number;
    final ReportSender sender;

    private final BitSet vertices = new BitSet();
    private final IntArrayList unexplored = new IntArrayList();
    private final LongArrayList targets = new LongArrayList();

    /** The ids of the vertices that the program has used, and that the service has yet to hear of. */
    private final LongArrayList used = new LongArrayList();

    /** By ref, the last vertex from which the block was reached. */
    private int[] reachedFrom = IntArrays.EMPTY_ARRAY;

    // The vertex whose targets are being collected.
    private int vertex;
    private long vertexId;
    private IntList holders = IntList.of();

    LocalSummary(CycleCollector owner, ReportSender sender, long number) {
        super(owner);
        this.sender = sender;
        this.number = number;
    }

    boolean isVertex(int ref) {
        return vertices.get(ref);
    }

    /**
     * A freed proxy counts as used, because a new one for the same object may follow, which this report does not cover.
     */
    void freeing(int ref) {
        if (isVertex(ref) && !isKept(ref) && blocks.isProxy(ref)) {
            used.add(blocks.id(ref));
        }
        vertices.clear(ref);
    }

    void sendUses() {
        used.forEach(id -> new Used(id, number).sendTo(context, sender.serviceLife));
        used.clear();
    }

    @Override
    protected void onKept(int ref) {
        if (isVertex(ref)) {
            used.add(blocks.id(ref));
        }
    }

    @Override
    protected void startFromHeld(int ref) {
        if (isVertex(ref)) {
            return;
        }
        vertices.set(ref);
        if (blocks.isProxy(ref)) {
            hold(ref);
        } else {
            unexplored.add(ref);
        }
    }

    @Override
    protected void reachFromHeld(int ref) {
        reachedFrom = IntArrays.grow(reachedFrom, ref + 1);
        int before = reachedFrom[ref];
        if (before == vertex || ref == vertex) {
            return;
        }
        reachedFrom[ref] = vertex;
        boolean isProxy = blocks.isProxy(ref);
        if (!isProxy && blocks.slots(ref) == 0) {
            hold(ref);
        } else if (isProxy
                || isVertex(ref)
                || blocks.isHeldRemotely(ref)
                || (before != 0 && blocks.referrers(ref) > 1)) {
            startFromHeld(ref);
            targets.add(blocks.id(ref));
            if (targets.size() == MAX_TARGETS_PER_MESSAGE) {
                sendPaths();
            }
        } else {
            hold(ref);
        }
    }

    @Override
    protected boolean continueFromHeld() {
        sendPaths();
        if (unexplored.isEmpty()) {
            return false;
        }
        vertex = unexplored.popInt();
        if (isVertex(vertex) && !isKept(vertex)) {
            vertexId = blocks.id(vertex);
            holders = IntList.of(context.holders(vertex));
            hold(vertex);
        }
        return true;
    }

    /** A vertex that leads nowhere is in no cycle, and is not reported. */
    private void sendPaths() {
        if (!targets.isEmpty()) {
            sender.add(new Paths(vertexId, holders, targets));
            targets.clear();
        }
    }
}
