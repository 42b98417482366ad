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

    /** The objects of level 1, 2 and so on. One that has been lifted stays in its old list too. Level 0 never ends. */
    private final List<IntArrayList> levels = new ArrayList<>();

    private final IntArrayList doomed = new IntArrayList();
    private final List<Consumer<Status>> leaving = new ArrayList<>();

    LevelsCollector(CollectorContext context, boolean promotes) {
        this.context = context;
        this.heap = context.heap();
        this.promotes = promotes;
    }

    @Override
    public void created(int ref) {
        place(ref, levels.size());
    }

    @Override
    public void enter() {
        levels.add(new IntArrayList());
    }

    @Override
    public int callLevels() {
        return levels.size();
    }

    /** An object that is still held is a result of the call: it is stored into the caller's level. */
    @Override
    public void leave(Consumer<Status> done) {
        int level = levels.size();
        if (level == 0
                || !levels.get(level - 1).intStream().allMatch(ref -> !heap.isRooted(ref) || admit(ref, level - 1))) {
            done.accept(Status.REFUSED);
            return;
        }
        levels.remove(level - 1).forEach(ref -> {
            if (heap.spareWord(ref) == level) {
                doom(ref);
            }
        });
        leaving.add(done);
    }

    @Override
    public boolean admits(int source, int target) {
        return admit(target, source == 0 ? 0 : heap.spareWord(source));
    }

    @Override
    public boolean step(int budget) {
        if (leaving.isEmpty()) {
            return false;
        }
        for (int used = 0; used < budget && !doomed.isEmpty(); used++) {
            heap.free(doomed.popInt());
        }
        if (doomed.isEmpty()) {
            leaving.forEach(done -> done.accept(Status.OK));
            leaving.clear();
        }
        return true;
    }

    @Override
    public boolean isQuiet() {
        return leaving.isEmpty();
    }

    private boolean admit(int ref, int level) {
        if (promotes && heap.spareWord(ref) > level) {
            lift(ref, level);
        }
        return heap.spareWord(ref) <= level;
    }

    private void lift(int first, int level) {
        IntArrayList stack = IntArrayList.of(first);
        place(first, level);
        while (!stack.isEmpty()) {
            int ref = stack.popInt();
            context.visit();
            for (int i = 0; i < heap.slots(ref); i++) {
                int target = heap.slot(ref, i);
                if (target != 0 && heap.spareWord(target) > level) {
                    place(target, level);
                    stack.add(target);
                }
            }
        }
    }

    private void place(int ref, int level) {
        heap.setSpareWord(ref, level);
        if (level > 0) {
            levels.get(level - 1).add(ref);
        }
    }

    private void doom(int ref) {
        heap.setDying(ref);
        for (int i = 0; i < heap.slots(ref); i++) {
            heap.swapSlot(ref, i, 0);
        }
        doomed.add(ref);
    }
}
