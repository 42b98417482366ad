package dev.backchain.gc.backlink;

import dev.backchain.heap.RemoteBacklinks;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.wire.MarkingTable;
import dev.backchain.protocol.wire.SearchStep;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.Stream;

/**
 * A search that a user has asked to see, which records each of its steps. It is the textbook search of Plurix. It knows
 * no ranks, goes depth first, pushes all referrers at once with the oldest first, and notices a root only when it pops
 * it.
 */
final class TracedSearch extends LocalSearch {
    private static final int ENTRIES_SHOWN_PER_STEP = 32;
    private static final int MAX_PUSHED_SHOWN = 1 << 16;

    private final List<SearchStep> steps = new ArrayList<>();
    private final LongList entered = new LongArrayList();
    private final IntArrayList holdersToAsk = new IntArrayList();

    /** A Lamport clock, which puts the steps of all nodes into one order. Questions carry it in place of a depth. */
    private int stepNumber;

    TracedSearch(LocalPass pass) {
        super(pass);
    }

    List<SearchStep> steps() {
        return steps;
    }

    @Override
    void onQuestion(Question question) {
        stepNumber = Math.max(stepNumber, question.depth());
        super.onQuestion(question);
    }

    @Override
    protected boolean goesOnAt(int entry, int ref) {
        entered.add(entry);
        return true;
    }

    @Override
    protected int takeNext() {
        return (int) handleStack.takeNewest();
    }

    @Override
    protected int examine(int entry, int ref, int distance) {
        int sizeBefore = handleStack.size();
        if (!heap.isRooted(ref)) {
            for (int referrer : heap.walk().referrersOldestFirst(ref)) {
                reach(referrer, entry, 0, 0, 0);
            }
            holdersToAsk.add(entry);
        }
        recordStep(ref, sizeBefore);
        if (heap.isRooted(ref)) {
            pass.stop();
            holdersToAsk.clear();
        }
        return handleStack.size() - sizeBefore;
    }

    @Override
    int visitLimit(int allowed) {
        return Integer.MAX_VALUE;
    }

    /** Other nodes are asked only once the stack is empty. */
    @Override
    void completeAnswer() {
        RemoteBacklinks remote = heap.remoteBacklinks();
        while (!holdersToAsk.isEmpty()) {
            int ref = tables.ref(holdersToAsk.popInt());
            for (int backlink = remote.first(ref); backlink != 0; backlink = remote.next(backlink)) {
                pass.request().add(new Question(heap.id(ref), remote.holder(backlink), stepNumber, 0));
            }
        }
    }

    @Override
    boolean mayForward(int visits) {
        return false;
    }

    /** What lies on the stack from {@code firstPushed} up was pushed for {@code ref}. */
    private void recordStep(int ref, int firstPushed) {
        stepNumber++;
        // A root is always kept, because it decides the search.
        if (steps.size() >= NodeLimits.SEARCH_STEPS && !heap.isRooted(ref)) {
            int last = steps.size() - 1;
            steps.set(
                    last, steps.get(last).toBuilder().setLaterStepsOmitted(true).build());
            return;
        }
        SearchStep.Builder step = SearchStep.newBuilder()
                .setNumber(stepNumber)
                .setPopped(heap.id(ref))
                .setRooted(heap.isRooted(ref))
                .setOnlyPinned(heap.isRooted(ref) && !context.node().hasHandleOrName(ref));
        MarkingTable.Builder table = step.getTableBuilder().setPass(pass.id());
        forEachId(handleStack.at(0), handleStack.size() - ENTRIES_SHOWN_PER_STEP, table::addHandleStack);
        forEachId(entered, entered.size() - ENTRIES_SHOWN_PER_STEP, table::addEntries);
        forEachId(handleStack.at(0), Math.max(firstPushed, handleStack.size() - MAX_PUSHED_SHOWN), step::addPushed);
        RemoteBacklinks remote = heap.remoteBacklinks();
        for (int link = remote.first(ref); link != 0; link = remote.next(link)) {
            step.addHolders(remote.holder(link));
        }
        Stream.of(List.of(step.getPopped()), step.getPushedList(), table.getHandleStackList(), table.getEntriesList())
                .flatMap(List::stream)
                .distinct()
                .filter(id -> heap.isProxy(heap.find(id)))
                .forEach(step::addProxies);
        steps.add(step.build());
    }

    private void forEachId(LongList entries, int from, LongConsumer action) {
        for (int i = Math.max(0, from); i < entries.size(); i++) {
            int ref = tables.ref((int) entries.getLong(i));
            if (ref != 0) {
                action.accept(heap.id(ref));
            }
        }
    }
}
