package dev.backchain.gc;

import dev.backchain.protocol.RecordReader;
import it.unimi.dsi.fastutil.ints.Int2IntLinkedOpenHashMap;

/**
 * Finds out when work that spreads by messages has ended on all nodes, by Dijkstra and Scholten's method. Every message that
 * brings work is acknowledged. The one that made a node active is acknowledged last, when that node is idle and all its own
 * messages are acknowledged. So once the node that began is in that state too, no work is left anywhere.
 *
 * <p>Each node makes one detector for the computation. A node may start work only while it {@link #isActive}: work that a write
 * barrier finds at another time has to wait for a second {@link #begin}. If a node is excluded, start again with a new tag.
 */
public final class TerminationDetector {
    private static final int INACTIVE = 0;
    private static final int BEGAN_HERE = -1;

    private final CollectorContext context;
    private final MessageKind acknowledgement;
    private final long tag;
    private final Int2IntLinkedOpenHashMap owed = new Int2IntLinkedOpenHashMap(0);

    /** The life whose message made this node active, or one of the two constants. */
    private int parent = INACTIVE;

    private long unacknowledged;
    private long sum;
    private boolean isOver;

    /**
     * Makes a detector, which is not active.
     *
     * @param acknowledgement the kind of the records that it sends. Their first word is the tag.
     * @param tag tells this computation from others, and is the same on all nodes
     */
    public TerminationDetector(CollectorContext context, MessageKind acknowledgement, long tag) {
        this.context = context;
        this.acknowledgement = acknowledgement;
        this.tag = tag;
    }

    /** Call on one node. It may begin again once it {@link #isOver}. */
    public void begin() {
        parent = BEGAN_HERE;
        isOver = false;
    }

    /** Call for each message that brings another node work. */
    public void sent() {
        if (!isActive()) {
            throw new IllegalStateException(
                    "a node that is not active has sent work, so the end could be announced too early");
        }
        unacknowledged++;
    }

    /** Call for each such message that arrives, even if there turns out to be nothing to do. */
    public void received(int from) {
        if (isActive()) {
            owed.addTo(from, 1);
        } else {
            parent = from;
        }
    }

    /** Takes a record of the acknowledgements' kind. One with another tag is ignored. */
    public void acknowledged(RecordReader record) {
        if (record.word(0) == tag) {
            unacknowledged -= record.word(1);
            sum += record.word(2);
        }
    }

    /** Adds to a sum that the acknowledgements carry to the node that began, such as the number of blocks marked. */
    public void add(long amount) {
        sum += amount;
    }

    /**
     * Call at the end of each step. It sends the acknowledgements that are due, and returns whether anything has happened.
     *
     * @param isIdle whether this node has done all the work that it was given
     */
    public boolean step(boolean isIdle) {
        boolean ends = isActive() && isIdle && unacknowledged == 0;
        boolean worked = ends || !owed.isEmpty();
        if (ends && parent != BEGAN_HERE) {
            context.send(parent, acknowledgement, tag, 1L + owed.remove(parent), takeSum());
        }
        if (ends) {
            isOver = parent == BEGAN_HERE;
            parent = INACTIVE;
        }
        while (!owed.isEmpty()) {
            int life = owed.firstIntKey();
            context.send(life, acknowledgement, tag, owed.removeFirstInt(), 0);
        }
        return worked;
    }

    /** Whether this node has been given work that it has not yet acknowledged. */
    public boolean isActive() {
        return parent != INACTIVE;
    }

    /** Whether {@link #step} has something to do once this node is idle. Until it has done that, the collector is not quiet. */
    public boolean hasWork() {
        return !owed.isEmpty() || (isActive() && unacknowledged == 0);
    }

    /** True only on the node that began, once all nodes are idle and no message is under way. */
    public boolean isOver() {
        return isOver;
    }

    /** Returns the sum and sets it to 0. Once it {@link #isOver}, that is the sum of all nodes. */
    public long takeSum() {
        long taken = sum;
        sum = 0;
        return taken;
    }
}
