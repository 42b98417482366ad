package dev.backchain.gc.backlink;

import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.Pacer;
import dev.backchain.gc.Reclaimer;
import dev.backchain.heap.Heap;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.wire.HeapPage;
import dev.backchain.protocol.wire.SearchStep;
import java.util.List;
import java.util.function.Consumer;

/** Turns changes to the heap into suspects and touches, and divides each step among the collector's jobs. */
final class BacklinkCollector implements Collector {
    private final CollectorContext context;
    private final Heap heap;
    private final Reclaimer reclaimer;
    private final Pacer pacer;
    private final Suspects suspects = new Suspects();
    private final LivenessHints evidence;
    private final Passes passes;
    private final MarkingTables entries;
    private final SearchRecords records;
    private final boolean touching;

    /** With a gap of 0 there are no ranks. */
    BacklinkCollector(CollectorContext context, long gap) {
        this.context = context;
        this.heap = context.heap();
        this.reclaimer = new Reclaimer(context);
        this.pacer = new Pacer(context);
        PassIds ids = new PassIds();
        this.evidence = gap == 0 ? new LiveStamps(heap, suspects, ids) : new Ranks(heap, suspects, context.self(), gap);
        this.passes = new Passes(context, suspects, ids, evidence);
        this.entries = passes.entries;
        this.records = new SearchRecords(passes);
        this.touching = context.keeps(BacklinkPlan.TOUCH);
    }

    @Override
    public void storing(int source, int target) {
        evidence.storing(source);
    }

    @Override
    public void gained(int ref) {
        for (int entry = touching ? entries.firstFor(ref) : 0, next; entry != 0; entry = next) {
            next = entries.nextForBlock(entry);
            LocalPass share = entries.owner(entry);
            share.touch(entry);
            if (!heap.isProxy(ref)) {
                share.touchedObject = heap.id(ref);
            }
            // Garbage cannot gain a reference, except when a faulty trace names it.
            if (share.condemned && !heap.isProxy(ref)) {
                context.revived(heap.id(ref));
                entries.forget(entry);
            }
        }
    }

    @Override
    public void lost(int ref) {
        for (int entry = entries.firstFor(ref); entry != 0; entry = entries.nextForBlock(entry)) {
            LocalPass share = entries.owner(entry);
            if (share.watched && !share.cut && !share.closed) {
                passes.tellChanged(share);
            }
            share.cut = true;
        }
        if (!heap.isRooted(ref) && !reclaimer.claim(ref)) {
            evidence.lost(ref);
        }
    }

    @Override
    public void freeing(int ref) {
        suspects.freeing(ref);
        evidence.freeing(ref);
        for (int entry; (entry = entries.firstFor(ref)) != 0; ) {
            LocalPass share = entries.owner(entry);
            if (share.leader != null && entry == share.first && !share.closed) {
                passes.wake(share);
            }
            entries.forget(entry);
        }
    }

    /** Each job gets a part of each step, or a program that makes garbage all the time would starve the later ones. */
    @Override
    public boolean step(int budget) {
        pacer.watch();
        int least = 1 + budget / 4;
        int used = reclaimer.step(budget);
        used += passes.verdicts.step(Math.max(budget - used, least));
        used += passes.step(Math.max(budget - used, least));
        return used + lookAtSuspects(Math.max(budget - used, least)) > 0;
    }

    @Override
    public boolean isQuiet() {
        return reclaimer.isIdle() && passes.areQuiet() && !hasSuspects();
    }

    @Override
    public long wakeAtNanos() {
        if (!hasSuspects()) {
            return passes.wakeAtNanos();
        }
        long lookAtNanos = passes.haveRoom() || mayWager() ? passes.crowd.holdsUntilNanos() : Long.MAX_VALUE;
        long queueNanos = Math.min(suspects.queue.isInBatch() ? lookAtNanos : Long.MAX_VALUE, nextBatchAtNanos());
        return Math.min(passes.wakeAtNanos(), queueNanos);
    }

    @Override
    public void hurry() {
        if (hasSuspects()) {
            pacer.hurry();
        }
    }

    @Override
    public void search(int ref, Consumer<Status> done) {
        passes.show(ref, done);
    }

    @Override
    public void receive(int from, RecordReader record) {
        records.receive(from, record);
    }

    @Override
    public void peersChanged() {
        passes.peersChanged();
    }

    @Override
    public long tableEntries() {
        return Math.max(entries.size(), passes.all().size());
    }

    @Override
    public void describe(HeapPage.Builder page) {
        new CollectorSnapshot(heap, suspects, passes).describe(page);
    }

    @Override
    public int unsupported() {
        return new CollectorSnapshot(heap, suspects, passes).unsupported();
    }

    @Override
    public List<SearchStep> takeSteps() {
        return passes.takeSteps();
    }

    private boolean hasSuspects() {
        return !suspects.queue.isEmpty() && context.isAutomatic();
    }

    /** A crowd does not wait for the batch before it, since the two may have died together. */
    private long nextBatchAtNanos() {
        boolean waits = suspects.queue.isInBatch() && suspects.queue.newcomers() < passes.crowd.size;
        return waits ? Long.MAX_VALUE : pacer.dueAtNanos();
    }

    private boolean mayWager() {
        return suspects.queue.batchSize() >= passes.crowd.size && passes.crowd.mayWager();
    }

    /** New suspects wait a little, since most go or are supported soon. */
    private int lookAtSuspects(int budget) {
        SuspectQueue queue = suspects.queue;
        if (!hasSuspects()) {
            return 0;
        }
        if (context.nowNanos() >= nextBatchAtNanos()) {
            passes.crowd.repay(queue.isInBatch() ? queue.newcomers() : Long.MAX_VALUE);
            queue.beginBatch(passes.crowd.size);
            passes.crowd.grewTo(queue.batchSize());
            passes.throttle.beginBatch(queue.isCrowded());
            pacer.ended(0);
        }
        int used = queue.sort(suspects, evidence, budget);
        if (used >= budget || context.nowNanos() < passes.crowd.holdsUntilNanos()) {
            return used;
        }
        if (mayWager()) {
            passes.wager();
            return budget;
        }
        while (queue.isInBatch() && used < budget && passes.haveRoom()) {
            long next = queue.take();
            suspects.dequeued(SuspectQueue.ref(next));
            used += passes.lookAt(SuspectQueue.ref(next), SuspectQueue.fuel(next), budget - used);
        }
        return used;
    }
}
