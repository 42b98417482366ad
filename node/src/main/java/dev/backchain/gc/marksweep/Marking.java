package dev.backchain.gc.marksweep;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.marksweep.MarkMessage.Mark;
import dev.backchain.gc.marksweep.MarkMessage.Marked;
import dev.backchain.heap.Heap;
import dev.backchain.protocol.Ids;
import it.unimi.dsi.fastutil.ints.Int2IntLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * One node's part in marking the cluster. When it marks a proxy, it asks the object's home to mark on from there.
 *
 * <p>The end is detected by Dijkstra and Scholten's method. Every message that brings work is answered. The one that
 * made this node active is answered last, when the node is idle and all its own messages have been answered.
 */
final class Marking {
    final long round;
    final Marks marks;
    final Marker marker;

    private final Heap heap;
    private final CollectorContext context;
    private final IntArrayList markedFromElsewhere = new IntArrayList();
    private final Int2IntLinkedOpenHashMap answersOwed = new Int2IntLinkedOpenHashMap();
    private int nextRoot;

    /** The node whose message made this one active, or 0 while it is not. The leader is its own parent. */
    private int parent;

    private long unanswered;
    private long markedByOthers;
    private long markedAndReported;

    Marking(CollectorContext context, long round) {
        this.round = round;
        this.heap = context.heap();
        this.context = context;
        this.marks = new Marks(context, this::sendToHome);
        this.marker = MarkSweepPlan.marker(context, marks);
        this.nextRoot = heap.refLimit();
    }

    /** The leader has told this node, or itself, to mark from the roots. */
    void onGo(int from) {
        nextRoot = 1;
        onWorkFrom(from);
    }

    /** The object may be gone, because a node that missed a sweep still has its dead proxies. */
    void onMark(int from, long id) {
        markedFromElsewhere.add(heap.find(id));
        onWorkFrom(from);
    }

    void onMarked(Marked answer) {
        unanswered -= answer.answers();
        markedByOthers += answer.blocksMarked();
    }

    void expectAnswers(int count) {
        unanswered += count;
    }

    /** Returns whether there was something to do. */
    boolean step(int budget) {
        int used = marker.step(budget);
        for (; used < budget && hasStartingPoints(); used++) {
            int ref = markedFromElsewhere.isEmpty() ? takeRoot() : markedFromElsewhere.popInt();
            if (marks.isWhite(ref)) {
                marker.start(ref);
                used += marker.step(budget - used);
            }
        }
        if (parent != 0 && parent != context.self() && isIdle()) {
            new Marked(round, 1, marked() - markedAndReported).sendTo(context, parent);
            markedAndReported = marked();
            parent = 0;
        }
        boolean answering = !answersOwed.isEmpty();
        while (!answersOwed.isEmpty()) {
            answer(answersOwed.firstIntKey(), answersOwed.removeFirstInt());
        }
        return used > 0 || answering;
    }

    /** True only on the leader, once the whole cluster is marked. */
    boolean isOver() {
        return parent == context.self() && isIdle();
    }

    /** The blocks marked here, and on the nodes that this one made active. */
    long marked() {
        return marks.count() + markedByOthers;
    }

    private boolean isIdle() {
        return unanswered == 0 && marker.isIdle() && !hasStartingPoints();
    }

    private boolean hasStartingPoints() {
        return !markedFromElsewhere.isEmpty() || nextRoot < heap.refLimit();
    }

    /** A reference in flight is pinned at its sender, and a pin is a root. */
    private int takeRoot() {
        int ref = nextRoot++;
        return heap.exists(ref) && heap.isRooted(ref) ? ref : 0;
    }

    private void onWorkFrom(int from) {
        if (parent == 0) {
            parent = from;
        } else {
            answersOwed.addTo(from, 1);
        }
    }

    private void answer(int life, int answers) {
        new Marked(round, answers, 0).sendTo(context, life);
    }

    private void sendToHome(int proxy) {
        long id = heap.id(proxy);
        if (!context.isExcluded(Ids.home(id))) {
            new Mark(id, round).sendTo(context, Ids.home(id));
            unanswered++;
        }
    }
}
