package dev.backchain.gc.backlink;

import dev.backchain.heap.Heap;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.SearchKind;
import java.util.function.IntConsumer;

/** From where a search stopped, back to its suspect. Each block on the way falls to just above the one before. */
final class PathRenumbering {
    /** The flags of a LIVE record: the search stopped at a root; this record is also the answer to its question. */
    static final int ROOT = 1;

    static final int ANSWERS = 2;

    final boolean fromRoot;
    final long stoppedAt;

    /** How many nodes have dropped their tables as it left them, which saves the leader telling them to. */
    final int tablesClosed;

    private final LocalPass share;
    private final Passes passes;
    private final Heap heap;
    private final MarkingTables entries;
    private int start;
    private int entry;
    private long value;

    PathRenumbering(LocalPass share, Passes passes, boolean fromRoot, long stoppedAt, int tablesClosed) {
        this.share = share;
        this.passes = passes;
        this.heap = passes.context.heap();
        this.entries = passes.entries;
        this.fromRoot = fromRoot;
        this.stoppedAt = stoppedAt;
        this.tablesClosed = tablesClosed;
    }

    boolean isUnderWay() {
        return entry != 0;
    }

    void leaveFrom(int from, long itsValue) {
        start = from;
        entry = from;
        value = itsValue;
    }

    /** Comes to an object from a proxy of this value. */
    void arriveAt(int to, long proxys) {
        leaveFrom(to, passes.evidence.fallAtHome(entries.ref(to), proxys));
    }

    /** The entries that it has passed on this node. */
    void forEachPassed(int most, IntConsumer action) {
        for (int at = start, left = most; at != 0 && left > 0; at = at == entry ? 0 : entries.toward(at), left--) {
            action.accept(at);
        }
    }

    void step() {
        int from = entry;
        int ref = entries.ref(from);
        int toward = entries.toward(from);
        int target = toward == 0 ? 0 : entries.ref(toward);
        entry = 0;
        if (ref == 0 || (toward != 0 && (target == 0 || heap.slot(ref, entries.slot(from)) != target))) {
            passes.tellChanged(share);
        } else if (toward != 0) {
            entry = toward;
            value = passes.evidence.fall(target, passes.evidence.handOn(ref, value), share, entries.depth(toward));
            passes.evidence.cameBy(target, ref, entries.slot(from));
        } else if (share.leader != null && from == share.first) {
            share.leader.cameBack(this);
        } else {
            leaveNode(ref, share.leader == null && from == share.first);
        }
    }

    private void leaveNode(int proxy, boolean forGood) {
        long id = heap.id(proxy);
        boolean answers = forGood && Ids.home(id) == PassIds.leader(share.pass) && share.inquiry.takeOnlyOne();
        if (!answers && share.inquiry.areOpen()) {
            share.inquiry.answer();
        }
        passes.context
                .links()
                .send(Ids.home(id), SearchKind.LIVE_VALUE, 6)
                .put(share.pass)
                .put(id)
                .put(passes.evidence.handOn(proxy, value))
                .put((fromRoot ? ROOT : 0) | (answers ? ANSWERS : 0))
                .put(stoppedAt)
                .put(tablesClosed + (forGood ? 1 : 0));
        if (forGood) {
            passes.close(share, false);
        }
    }
}
