package dev.backchain.gc.marksweep;

import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.Heap;
import dev.backchain.protocol.Ids;
import it.unimi.dsi.fastutil.ints.Int2IntLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * One node's part in marking the cluster. A marked proxy sends the marking on to its object's home.
 *
 * <p>The end is found as Dijkstra and Scholten do. Every message that brings work is answered: at once, but for the one
 * that woke this node, which is answered when the node is idle and all its own messages have been.
 */
final class Marking {
    final long round;
    final Marks marks;
    final Marker marker;

    private final Heap heap;
    private final CollectorContext context;
    private final IntArrayList arrived = new IntArrayList();
    private final Int2IntLinkedOpenHashMap answersOwed = new Int2IntLinkedOpenHashMap();
    private int nextRoot;

    /** Whose message woke this node: 0 while it sleeps, and itself for the leader. */
    private int waker;

    private long unanswered;
    private long markedByOthers;
    private long markedAndTold;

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
        wake(from);
    }

    /** The object may be gone: a node that missed a sweep keeps its dead proxies. */
    void onMark(int from, long id) {
        arrived.add(heap.find(id));
        wake(from);
    }

    void onMarked(long answers, long marked) {
        unanswered -= answers;
        markedByOthers += marked;
    }

    void expectAnswers(int count) {
        unanswered += count;
    }

    /** Returns whether there was something to do. */
    boolean step(int budget) {
        int used = marker.step(budget);
        for (; used < budget && hasStarts(); used++) {
            int ref = arrived.isEmpty() ? takeRoot() : arrived.popInt();
            if (marks.isWhite(ref)) {
                marker.start(ref);
                used += marker.step(budget - used);
            }
        }
        if (waker != 0 && waker != context.self() && isIdle()) {
            context.send(waker, MarkKind.MARKED, round, 1, marked() - markedAndTold);
            markedAndTold = marked();
            waker = 0;
        }
        boolean answering = !answersOwed.isEmpty();
        while (!answersOwed.isEmpty()) {
            answer(answersOwed.firstIntKey(), answersOwed.removeFirstInt());
        }
        return used > 0 || answering;
    }

    /** True only on the leader, once the whole cluster is marked. */
    boolean isOver() {
        return waker == context.self() && isIdle();
    }

    /** The blocks marked here, and on the nodes that this one woke. */
    long marked() {
        return marks.count() + markedByOthers;
    }

    private boolean isIdle() {
        return unanswered == 0 && marker.isIdle() && !hasStarts();
    }

    private boolean hasStarts() {
        return !arrived.isEmpty() || nextRoot < heap.refLimit();
    }

    /** A reference in flight is pinned at its sender, and a pin is a root. */
    private int takeRoot() {
        int ref = nextRoot++;
        return heap.exists(ref) && heap.isRooted(ref) ? ref : 0;
    }

    private void wake(int from) {
        if (waker == 0) {
            waker = from;
        } else {
            answersOwed.addTo(from, 1);
        }
    }

    private void answer(int life, int answers) {
        context.send(life, MarkKind.MARKED, round, answers, 0);
    }

    private void sendToHome(int proxy) {
        long id = heap.id(proxy);
        if (!context.isExcluded(Ids.home(id))) {
            context.send(Ids.home(id), MarkKind.MARK, id, round);
            unanswered++;
        }
    }
}
