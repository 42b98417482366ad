package dev.backchain.gc.marksweep;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.TerminationDetector;
import dev.backchain.gc.marksweep.MarkMessage.Mark;
import dev.backchain.heap.Heap;
import dev.backchain.protocol.Ids;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/** One node's part in marking the cluster. When it marks a proxy, it asks the object's home to mark on from there. */
final class Marking {
    final long round;
    final Marks marks;
    final Marker marker;

    /** Its sum is the number of blocks marked. */
    final TerminationDetector termination;

    private final Heap heap;
    private final CollectorContext context;
    private final IntArrayList markedFromElsewhere = new IntArrayList();
    private int nextRoot;

    Marking(CollectorContext context, long round) {
        this.round = round;
        this.heap = context.heap();
        this.context = context;
        this.marks = new Marks(context, this::sendToHome);
        this.marker = MarkSweepPlan.marker(context, marks);
        this.termination = new TerminationDetector(context, MarkMessage.Kind.MARKED, round);
        this.nextRoot = heap.refLimit();
    }

    /** The leader has told this node, or itself, to mark from the roots. */
    void startAtRoots() {
        nextRoot = 1;
    }

    /** The object may be gone, because a node that missed a sweep still has its dead proxies. */
    void onMark(int from, long id) {
        markedFromElsewhere.add(heap.find(id));
        termination.received(from);
    }

    /** Returns whether there was something to do. */
    boolean step(int budget) {
        long markedBefore = marks.count();
        int used = marker.step(budget);
        for (; used < budget && hasStartingPoints(); used++) {
            int ref = markedFromElsewhere.isEmpty() ? takeRoot() : markedFromElsewhere.popInt();
            if (marks.isWhite(ref)) {
                marker.start(ref);
                used += marker.step(budget - used);
            }
        }
        termination.add(marks.count() - markedBefore);
        return termination.step(marker.isIdle() && !hasStartingPoints()) || used > 0;
    }

    private boolean hasStartingPoints() {
        return !markedFromElsewhere.isEmpty() || nextRoot < heap.refLimit();
    }

    /** A reference in flight is pinned at its sender, and a pin is a root. */
    private int takeRoot() {
        int ref = nextRoot++;
        return heap.exists(ref) && heap.isRooted(ref) ? ref : 0;
    }

    private void sendToHome(int proxy) {
        long id = heap.id(proxy);
        if (!context.isExcluded(Ids.home(id))) {
            new Mark(id, round).sendTo(context, Ids.home(id));
            termination.sent();
        }
    }
}
