package dev.backchain.gc;

import dev.backchain.dsm.Safeguard;
import dev.backchain.heap.WeakTable;
import dev.backchain.protocol.message.MessageDispatcher;
import dev.backchain.protocol.message.WeakMessage;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Keeps weak references from reviving what a pass across nodes is about to free. Without them garbage stays garbage, so a
 * node's last answer to a pass holds until the verdict. With them a collector takes three steps:
 *
 * <ol>
 *   <li>A node that vouches for its objects {@linkplain #freeze freezes} them, and tells the leader if any was weakly linked.
 *   <li>If so, the leader has those nodes {@linkplain #clear clear} the links, and only then gives the verdict.
 *   <li>Each node {@linkplain #thaw thaws} when the pass is over there, with or without a verdict.
 * </ol>
 *
 * <p>A {@code pass} is any number that is the same on all nodes, and that no other open pass has.
 */
public final class WeakGuard {
    private record Clearing(IntSet awaited, Runnable verdict) {}

    private final CollectorContext context;
    private final WeakTable table;

    /** By pass: the ids of the frozen objects. Refs would not do, since one may be freed and used again. */
    private final Long2ObjectMap<LongList> frozenByPass = new Long2ObjectOpenHashMap<>(0);

    /** By id: how many passes have frozen it. */
    private final Long2IntOpenHashMap freezes = new Long2IntOpenHashMap(0);

    private final Long2ObjectMap<List<Runnable>> deferred = new Long2ObjectOpenHashMap<>(0);
    private final Long2ObjectMap<Supplier<IntStream>> garbageByPass = new Long2ObjectOpenHashMap<>(0);
    private final Long2ObjectMap<Clearing> clearings = new Long2ObjectLinkedOpenHashMap<>(0);
    private final ArrayDeque<Runnable> thawed = new ArrayDeque<>(0);

    WeakGuard(CollectorContext context, WeakTable table) {
        this.context = context;
        this.table = table;
    }

    /** Whether a program could get this object through a weak reference, or as the weak reference to another. */
    public boolean isLinked(int ref) {
        return table.isLinked(ref);
    }

    /** From now on a program that asks for this object through a weak link waits. Returns whether it has such a link. */
    public boolean freeze(long pass, int ref) {
        if (!table.isLinked(ref)) {
            return false;
        }
        long id = context.heap().id(ref);
        frozenByPass.computeIfAbsent(pass, first -> new LongArrayList(2)).add(id);
        freezes.addTo(id, 1);
        return true;
    }

    /**
     * For a collector that stops the program, which is as good as freezing all. {@code isGarbage} is asked only when the
     * leader calls {@link #clear}.
     */
    public void freezeAll(long pass, IntPredicate isGarbage) {
        if (table.hasLinks()) {
            garbageByPass.put(pass, () -> Arrays.stream(table.referents()).filter(isGarbage));
        }
    }

    /** Whether this node has any weak link. */
    public boolean hasLinks() {
        return table.hasLinks();
    }

    /**
     * Has this node and these other lives clear the weak links of all that they have frozen, and then runs the verdict. If
     * one of them is excluded it is not waited for. A {@link #thaw} meanwhile calls the verdict off.
     */
    public void clear(long pass, int[] lives, Runnable verdict) {
        clearHere(pass);
        IntSet awaited = new IntOpenHashSet(lives);
        awaited.removeIf(context::isExcluded);
        clearings.put(pass, new Clearing(awaited, verdict));
        Arrays.stream(lives).forEach(life -> context.links().ask(life, new WeakMessage.Clear(pass)));
        finishIfCleared(pass);
    }

    /** The pass is over on this node. Call it also when the leader is excluded. */
    public void thaw(long pass) {
        if (frozenByPass.isEmpty() && garbageByPass.isEmpty() && clearings.isEmpty()) {
            return;
        }
        garbageByPass.remove(pass);
        clearings.remove(pass);
        LongList ids = frozenByPass.remove(pass);
        for (int i = 0; ids != null && i < ids.size(); i++) {
            long id = ids.getLong(i);
            if (freezes.addTo(id, -1) == 1) {
                freezes.remove(id);
                thawed.addAll(Objects.requireNonNullElse(deferred.remove(id), List.of()));
            }
        }
    }

    /** Internal. For the node. */
    public boolean defers(int ref, Runnable retry) {
        long id = context.heap().id(ref);
        boolean isFrozen = freezes.containsKey(id) && context.keeps(Safeguard.FREEZE.toString());
        if (isFrozen) {
            deferred.computeIfAbsent(id, first -> new ArrayList<>(1)).add(retry);
        }
        return isFrozen;
    }

    /** Internal. For the node, which goes on with the operations that have waited. Returns whether there were any. */
    public boolean step() {
        boolean hasAny = !thawed.isEmpty();
        for (int left = thawed.size(); left > 0; left--) {
            thawed.remove().run();
        }
        return hasAny;
    }

    /** Internal. For the node. */
    public void register(MessageDispatcher messages) {
        messages.on(
                WeakMessage.Clear.TYPE,
                (from, clear) ->
                        context.links().send(from, new WeakMessage.Cleared(clear.pass(), clearHere(clear.pass()))));
        messages.on(WeakMessage.Cleared.TYPE, (from, cleared) -> {
            context.answered(from);
            Clearing clearing = clearings.get(cleared.pass());
            // A node that has given the pass up may have let a program take its objects up again.
            if (clearing != null && cleared.wasFrozen() && clearing.awaited.remove(from)) {
                finishIfCleared(cleared.pass());
            }
        });
    }

    /** Internal. For the node. */
    public void peersChanged() {
        for (long pass : clearings.keySet().toLongArray()) {
            if (clearings.containsKey(pass) && clearings.get(pass).awaited.removeIf(context::isExcluded)) {
                finishIfCleared(pass);
            }
        }
    }

    /** Returns whether the pass was still frozen here. */
    private boolean clearHere(long pass) {
        frozenByPass
                .getOrDefault(pass, LongList.of())
                .forEach(id -> table.clear(context.heap().find(id)));
        garbageByPass.getOrDefault(pass, IntStream::empty).get().forEach(table::clear);
        return frozenByPass.containsKey(pass) || garbageByPass.containsKey(pass);
    }

    private void finishIfCleared(long pass) {
        if (clearings.get(pass).awaited.isEmpty()) {
            clearings.remove(pass).verdict.run();
        }
    }
}
