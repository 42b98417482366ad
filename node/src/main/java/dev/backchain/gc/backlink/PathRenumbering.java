package dev.backchain.gc.backlink;

import dev.backchain.gc.backlink.SearchMessage.Live;
import dev.backchain.heap.Heap;
import java.util.function.IntConsumer;

/**
 * Walks from the block where a search stopped back to the suspect, and gives each block a rank just above that of the
 * one before. Then the suspect is supported, and the next search on this path stops early. This class covers the part
 * of the path that lies on one node, and a LIVE message carries the walk on to the next.
 */
final class PathRenumbering {
    private final LocalPass pass;
    private final BacklinkContext context;
    private final MarkingTables<LocalPass> tables;
    private final boolean fromRoot;
    private final long stoppedAtId;
    private final int tablesDropped;
    private final int firstEntry;

    /** The entry that was renumbered last, or 0 once the walk has ended on this node. */
    private int entry;

    private long value;

    /** Starts at an entry that already has its new value. The last three parameters are those of {@link Live}. */
    PathRenumbering(LocalPass pass, int entry, long value, boolean fromRoot, long stoppedAtId, int tablesDropped) {
        this.pass = pass;
        this.context = pass.context();
        this.tables = context.tables();
        this.firstEntry = entry;
        this.entry = entry;
        this.value = value;
        this.fromRoot = fromRoot;
        this.stoppedAtId = stoppedAtId;
        this.tablesDropped = tablesDropped;
    }

    void forEachRenumbered(int max, IntConsumer action) {
        for (int at = firstEntry, left = max; at != 0 && left > 0; at = at == entry ? 0 : tables.parent(at), left--) {
            action.accept(at);
        }
    }

    void step() {
        int from = entry;
        int ref = tables.ref(from);
        int parent = tables.parent(from);
        int target = parent == 0 ? 0 : tables.ref(parent);
        Heap heap = context.heap();
        if (ref != 0 && target != 0 && heap.slot(ref, tables.slot(from)) == target) {
            LivenessHints hints = context.hints();
            entry = parent;
            value = hints.renumber(target, hints.currentValue(ref, value), pass, tables.depth(parent));
            hints.rememberSupport(target, ref, tables.slot(from));
            return;
        }
        entry = 0;
        pass.stop();
        Leader leader = pass.leader();
        if (ref == 0 || parent != 0) {
            // The program has broken the path since the search came by.
            pass.reportChange();
        } else if (leader != null && from == pass.table().first()) {
            leader.onRenumbered(fromRoot, stoppedAtId, tablesDropped);
        } else if (!heap.isProxy(ref)) {
            // The object has moved here.
            pass.reportChange();
        } else {
            continueAtHome(ref, from == pass.table().first());
        }
    }

    /** The path cannot come back to this node after the table's first entry, so the table can then be dropped. */
    private void continueAtHome(int proxy, boolean dropsTable) {
        long id = context.heap().id(proxy);
        SearchRequest request = pass.request();
        int home = context.heap().home(proxy);
        boolean isAnswer = dropsTable && home == PassIds.leader(pass.id()) && request.tryOmitAnswer();
        if (request.isOpen()) {
            request.answer();
        }
        long proxyValue = context.hints().currentValue(proxy, value);
        int dropped = tablesDropped + (dropsTable ? 1 : 0);
        context.links().send(home, new Live(pass.id(), id, proxyValue, fromRoot, isAnswer, stoppedAtId, dropped));
        if (dropsTable) {
            pass.close(false);
        }
    }
}
