package dev.backchain.gc.backlink;

import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.Pacer;
import dev.backchain.gc.Reclaimer;
import dev.backchain.heap.Heap;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.message.MessageDispatcher;
import dev.backchain.protocol.wire.HeapPage;
import dev.backchain.protocol.wire.SearchStep;
import java.util.List;
import java.util.function.Consumer;

/** Turns changes to the heap into suspects and touches, and divides each step among the collector's jobs. */
final class BacklinkCollector implements Collector {
    private final BacklinkContext context;
    private final LivenessHints hints;
    private final MarkingTables<LocalPass> tables;
    private final Reclaimer reclaimer;
    private final Pacer pacer;
    private final Passes passes;
    private final SuspectScheduler scheduler;
    private final MessageDispatcher dispatcher = new MessageDispatcher();
    private final boolean heedsTouches;

    /** A {@code rankGap} of 0 switches ranks off. */
    BacklinkCollector(CollectorContext node, long rankGap) {
        this.context = BacklinkContext.create(node, rankGap);
        this.hints = context.hints();
        this.tables = context.tables();
        this.reclaimer = new Reclaimer(node);
        this.pacer = context.pacer();
        this.passes = new Passes(context);
        this.scheduler = new SuspectScheduler(context, passes);
        this.heedsTouches = node.keeps(BacklinkPlan.TOUCH);
        new SearchReceiver(context, passes).register(dispatcher);
    }

    @Override
    public void storing(int source, int target) {
        hints.storing(source);
    }

    @Override
    public void gained(int ref) {
        for (int entry = heedsTouches ? tables.firstForBlock(ref) : 0, next; entry != 0; entry = next) {
            next = tables.nextForBlock(entry);
            tables.owner(entry).onGained(entry, ref);
        }
    }

    @Override
    public void lost(int ref) {
        for (int entry = tables.firstForBlock(ref); entry != 0; entry = tables.nextForBlock(entry)) {
            tables.owner(entry).onLost();
        }
        if (!context.heap().isRooted(ref) && !reclaimer.claim(ref)) {
            hints.lost(ref);
        }
    }

    @Override
    public void freeing(int ref) {
        context.suspects().freeing(ref);
        hints.freeing(ref);
        for (int entry; (entry = tables.firstForBlock(ref)) != 0; ) {
            tables.owner(entry).onFreeing(entry);
            tables.detach(entry);
        }
    }

    @Override
    public boolean isUnderSearch(int ref) {
        return tables.firstForBlock(ref) != 0;
    }

    @Override
    public long wordToCarry(int ref) {
        return hints.rankOf(ref);
    }

    /** What was known of the proxy does not hold for the object, nor the reverse. The object keeps its rank. */
    @Override
    public void relocated(int ref, long rank) {
        Heap heap = context.heap();
        if (rank < 0 || rank > Suspects.MAX_VALUE) {
            throw new ProtocolException("a rank is out of range");
        }
        gained(ref);
        freeing(ref);
        context.suspects().setValue(ref, rank);
        for (int slot = 0; slot < heap.slots(ref); slot++) {
            int target = heap.slot(ref, slot);
            if (target != 0) {
                // A search may have seen the pointer only as that of a spare block, which is gone now.
                gained(target);
            }
            if (target != 0 && !heap.isRooted(target)) {
                hints.lost(target);
            }
        }
    }

    @Override
    public boolean hurryIfBusy() {
        hurry();
        return !isQuiet();
    }

    /** Each job gets a part of each step, or a program that makes garbage all the time would starve the later ones. */
    @Override
    public boolean step(int budget) {
        pacer.watch();
        int minBudget = 1 + budget / 4;
        int used = context.cleanup().step(budget);
        used += reclaimer.step(Math.max(budget - used, minBudget));
        used += passes.step(Math.max(budget - used, minBudget));
        return used + scheduler.step(Math.max(budget - used, minBudget)) > 0;
    }

    @Override
    public boolean isQuiet() {
        return reclaimer.isIdle() && context.cleanup().isIdle() && passes.areQuiet() && !scheduler.hasWork();
    }

    @Override
    public long wakeAtNanos() {
        return Math.min(passes.wakeAtNanos(), scheduler.wakeAtNanos());
    }

    @Override
    public void hurry() {
        if (scheduler.hasWork()) {
            pacer.hurry();
        }
    }

    @Override
    public void search(int ref, Consumer<Status> done) {
        LocalPass pass = passes.begin(hints.cutoff(ref), TracedSearch::new);
        new TracedLeader(pass, done).start(ref);
        pass.wake();
    }

    @Override
    public void receive(int from, RecordReader record) {
        dispatcher.dispatch(from, record);
    }

    @Override
    public void peersChanged() {
        passes.peersChanged();
    }

    @Override
    public long tableEntries() {
        return Math.max(tables.size(), passes.all().size());
    }

    @Override
    public void describe(HeapPage.Builder page) {
        new CollectorSnapshot(context, passes).describe(page);
    }

    @Override
    public int unsupported() {
        return hints instanceof Ranks ranks ? ranks.findUnsupported() : 0;
    }

    @Override
    public List<SearchStep> takeSteps() {
        TracedSearch traced = passes.takeLastTraced();
        return traced == null ? List.of() : traced.steps();
    }
}
