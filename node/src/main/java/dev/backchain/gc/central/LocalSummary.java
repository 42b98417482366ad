package dev.backchain.gc.central;

import dev.backchain.gc.cycles.CycleCollector;
import dev.backchain.gc.cycles.LocalTrace;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.BitSet;

/**
 * A local collection that reports which proxies can be reached from which remotely held objects.
 *
 * <p>A list of all such pairs can be quadratic. So the report is a graph whose <em>vertices</em> are those objects, the
 * proxies, and any object at which the ways from two vertices meet. All else is left out. It is exact, no larger than the
 * heap, and costs at most two visits a block.
 */
final class LocalSummary extends LocalTrace {
    private static final int MOST_TARGETS_IN_A_RECORD = 64;

    final long number;
    final ReportSender dispatch;

    private final BitSet vertices = new BitSet();
    private final IntArrayList unexplored = new IntArrayList();
    private final LongArrayList targets = new LongArrayList();

    /** The vertices that have been kept since they became vertices, and that the service has yet to hear of. */
    private final LongArrayList used = new LongArrayList();

    /** By ref: the last vertex from which it was reached. */
    private int[] reachedFrom = IntArrays.EMPTY_ARRAY;

    private int vertex;
    private long[] heading = {};

    LocalSummary(CycleCollector owner, ReportSender dispatch, long number) {
        super(owner);
        this.dispatch = dispatch;
        this.number = number;
    }

    boolean names(int ref) {
        return vertices.get(ref);
    }

    /** A new proxy for the same object may follow, of which this report says nothing. */
    void freeing(int ref) {
        if (names(ref) && !isKept(ref) && blocks.isProxy(ref)) {
            used.add(blocks.id(ref));
        }
        vertices.clear(ref);
    }

    void tellUses() {
        used.forEach(id -> context.send(dispatch.centre, CentralKind.USED, id, number));
        used.clear();
    }

    @Override
    protected void onKept(int ref) {
        if (names(ref)) {
            used.add(blocks.id(ref));
        }
    }

    @Override
    protected void enter(int ref) {
        if (names(ref)) {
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
    protected void reachFromEntry(int ref) {
        reachedFrom = IntArrays.grow(reachedFrom, ref + 1);
        int before = reachedFrom[ref];
        if (before == vertex || ref == vertex) {
            return;
        }
        reachedFrom[ref] = vertex;
        boolean isProxy = blocks.isProxy(ref);
        if (!isProxy && blocks.slots(ref) == 0) {
            hold(ref);
        } else if (isProxy || names(ref) || blocks.isHeldRemotely(ref) || (before != 0 && blocks.referrers(ref) > 1)) {
            enter(ref);
            targets.add(blocks.id(ref));
            if (targets.size() == MOST_TARGETS_IN_A_RECORD) {
                sendPaths();
            }
        } else {
            hold(ref);
        }
    }

    @Override
    protected boolean carryOn() {
        sendPaths();
        if (unexplored.isEmpty()) {
            return false;
        }
        vertex = unexplored.popInt();
        if (names(vertex) && !isKept(vertex)) {
            int[] holders = context.holders(vertex);
            heading = new long[2 + holders.length];
            heading[0] = blocks.id(vertex);
            heading[1] = holders.length;
            for (int i = 0; i < holders.length; i++) {
                heading[2 + i] = holders[i];
            }
            hold(vertex);
        }
        return true;
    }

    /** A vertex that leads nowhere is in no cycle, and is not reported. */
    private void sendPaths() {
        if (!targets.isEmpty()) {
            targets.addElements(0, heading);
            dispatch.add(targets.toLongArray());
            targets.clear();
        }
    }
}
