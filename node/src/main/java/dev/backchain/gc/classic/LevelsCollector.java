package dev.backchain.gc.classic;

import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.heap.Heap;
import dev.backchain.protocol.Status;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Each object keeps its level in its header, and no slot points to a deeper object. So when a level ends, only a handle
 * can still reach its objects.
 */
final class LevelsCollector implements Collector {
    private final CollectorContext context;
    private final Heap heap;
    private final boolean promotes;

    /** The objects of level 1, 2 and so on; level 0 never ends. A promoted object stays in its old list too. */
    private final List<IntArrayList> levels = new ArrayList<>();

    private final IntArrayList toFree = new IntArrayList();
    private final List<Consumer<Status>> leaveCallbacks = new ArrayList<>();

    LevelsCollector(CollectorContext context, boolean promotes) {
        this.context = context;
        this.heap = context.heap();
        this.promotes = promotes;
    }

    @Override
    public void created(int ref) {
        setLevel(ref, levels.size());
    }

    @Override
    public void enter() {
        levels.add(new IntArrayList());
    }

    @Override
    public int callLevels() {
        return levels.size();
    }

    /** An object that still has a handle is a result of the call, and counts as stored into the caller's level. */
    @Override
    public void leave(Consumer<Status> done) {
        int level = levels.size();
        if (level == 0
                || !levels.get(level - 1)
                        .intStream()
                        .allMatch(ref -> !heap.isRooted(ref) || fitsLevel(ref, level - 1))) {
            done.accept(Status.REFUSED);
            return;
        }
        levels.remove(level - 1).forEach(ref -> {
            if (heap.spareWord(ref) == level) {
                queueToFree(ref);
            }
        });
        leaveCallbacks.add(done);
    }

    @Override
    public boolean admits(int source, int target) {
        return fitsLevel(target, source == 0 ? 0 : heap.spareWord(source));
    }

    @Override
    public boolean step(int budget) {
        if (leaveCallbacks.isEmpty()) {
            return false;
        }
        for (int used = 0; used < budget && !toFree.isEmpty(); used++) {
            heap.free(toFree.popInt());
        }
        if (toFree.isEmpty()) {
            leaveCallbacks.forEach(done -> done.accept(Status.OK));
            leaveCallbacks.clear();
        }
        return true;
    }

    @Override
    public boolean isQuiet() {
        return leaveCallbacks.isEmpty();
    }

    /** Promotes a deeper object if that is allowed, and returns whether an object of this level may point to it. */
    private boolean fitsLevel(int ref, int level) {
        if (promotes && heap.spareWord(ref) > level) {
            promote(ref, level);
        }
        return heap.spareWord(ref) <= level;
    }

    private void promote(int first, int level) {
        IntArrayList stack = IntArrayList.of(first);
        setLevel(first, level);
        while (!stack.isEmpty()) {
            int ref = stack.popInt();
            context.visit();
            for (int i = 0; i < heap.slots(ref); i++) {
                int target = heap.slot(ref, i);
                if (target != 0 && heap.spareWord(target) > level) {
                    setLevel(target, level);
                    stack.add(target);
                }
            }
        }
    }

    private void setLevel(int ref, int level) {
        heap.setSpareWord(ref, level);
        if (level > 0) {
            levels.get(level - 1).add(ref);
        }
    }

    private void queueToFree(int ref) {
        heap.setDying(ref);
        for (int i = 0; i < heap.slots(ref); i++) {
            heap.replaceSlotSilently(ref, i, 0);
        }
        toFree.add(ref);
    }
}
