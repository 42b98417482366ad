package dev.backchain.dsm.moves;

import dev.backchain.dsm.Observer.Event;
import dev.backchain.dsm.access.Caller;
import dev.backchain.dsm.access.RemoteAccess;
import dev.backchain.dsm.references.AccessGate;
import dev.backchain.heap.Heap;
import dev.backchain.heap.RemoteBacklinks;
import dev.backchain.heap.WeakTable;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.message.MoveMessage;
import it.unimi.dsi.fastutil.ints.Int2IntLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.function.BooleanSupplier;
import java.util.function.IntPredicate;

/**
 * One move, at the old home. This node alone decides whether it takes place: until it commits, it can call the move off
 * and nothing has changed.
 */
final class Departure {
    /** The contents go in parts, so that no record grows with the size of an object. */
    private static final int WORDS_PER_PART = 1 << 16;

    /** The words of the contents that say that an object is no weak reference. */
    static final long NOT_WEAK = -1;

    private enum Stage {
        /** The new home makes room. The objects work as usual. */
        RESERVING,
        /** The holders stop their operations. */
        PAUSING,
        /** The new home fills its copies, which nobody uses yet. */
        COPYING,
        /** The new home takes the objects over. There is no way back. */
        COMMITTED,
        /** The blocks here are forwarders, until every holder has registered at the new home. */
        FORWARDING,
        ENDED
    }

    final IntList refs;

    private final MoveContext context;
    private final Heap heap;
    private final PeerLinks links;
    private final long number;
    private final int to;
    private final Caller caller;
    private final Runnable onCommit;
    private final IntList spares;

    /** By life: the objects that it has been told to pause. */
    private final Int2ObjectMap<LongList> paused = new Int2ObjectLinkedOpenHashMap<>(2);

    /** By life: how many of the requests to pause it has yet to answer. */
    private final Int2IntLinkedOpenHashMap unanswered = new Int2IntLinkedOpenHashMap(2);

    private Stage stage = Stage.RESERVING;
    private BooleanSupplier arePinsGone = () -> true;
    private long deadlineNanos;

    /** So many of the refs are known to need no more waiting in this stage. */
    private int checked;

    /**
     * @param spares one for each ref, to become its proxy
     * @param caller gets {@link Status#OK} with the value 1 if the move has to be tried again
     */
    Departure(
            MoveContext context, long number, IntList refs, IntList spares, int to, Caller caller, Runnable onCommit) {
        this.context = context;
        this.heap = context.heap();
        this.links = context.links();
        this.number = number;
        this.refs = refs;
        this.spares = spares;
        this.to = to;
        this.caller = caller;
        this.onCommit = onCommit;
    }

    void start() {
        // The new home gets nearly all the time that it may need to collect.
        deadlineNanos = context.clock().getAsLong() + context.timeoutNanos() / 10 * 9;
        context.report(Event.MOVE_STARTED, refs, to);
        LongArrayList objects = new LongArrayList(4 * refs.size());
        context.references()
                .unobserved(() -> refs.forEach(ref -> {
                    heap.addRoot(ref);
                    objects.add(heap.id(ref));
                    objects.add(context.references().depart(ref, to));
                    objects.add(heap.slots(ref));
                    objects.add(heap.scalarBytes(ref));
                }));
        ask(this::pause, request -> new MoveMessage.Reserve(request, number, objects.toLongArray()));
    }

    boolean isOver() {
        return stage == Stage.ENDED;
    }

    boolean isForwarding() {
        return stage == Stage.FORWARDING;
    }

    long wakeAtNanos() {
        return mayBeCalledOff() ? deadlineNanos : Long.MAX_VALUE;
    }

    /** Goes on if what it has waited for has happened, and returns whether it has. */
    boolean step() {
        Stage before = stage;
        int silent = mayBeCalledOff() ? silentLife() : 0;
        if (mayBeCalledOff() && context.isExcluded(to)) {
            callOff(Status.LOST, 0);
        } else if (silent != 0 || context.clock().getAsLong() >= wakeAtNanos()) {
            callOff(Status.UNREACHABLE, silent);
        } else if (stage == Stage.PAUSING
                && isEveryHolderPaused()
                && arePinsGone.getAsBoolean()
                && allAre(this::isIdle)) {
            copy();
        } else if (stage == Stage.FORWARDING
                && arePinsGone.getAsBoolean()
                && allAre(ref -> !heap.isHeldRemotely(ref))) {
            end(context.isExcluded(to) ? Status.LOST : Status.OK, 0);
        }
        return stage != before;
    }

    /** A node that registers during the move has missed what the other holders were told. */
    void registering(int ref, int holder) {
        if (stage != Stage.RESERVING && stage != Stage.ENDED) {
            askToPause(holder, LongList.of(heap.id(ref)));
        }
    }

    void registered(int ref, int holder) {
        if (stage == Stage.FORWARDING) {
            checked = 0;
            links.send(holder, new MoveMessage.Moved(to, new long[] {heap.id(ref)}));
        }
    }

    private void pause() {
        stage = Stage.PAUSING;
        // Operations wait from here on, and must have time left to run if the move is called off.
        deadlineNanos = context.clock().getAsLong() + context.timeoutNanos() / 2;
        refs.forEach(ref -> context.gate().close(ref, AccessGate.Reason.PAUSED));
        arePinsGone = context.protocol().pinsSoFar(refs);
        idsByHolder().forEach(this::askToPause);
    }

    private void askToPause(int holder, LongList ids) {
        paused.computeIfAbsent(holder, first -> new LongArrayList()).addAll(ids);
        unanswered.addTo(holder, 1);
        if (!context.isExcluded(holder)) {
            Caller answered = (status, value, none) -> unanswered.addTo(holder, status == Status.OK ? -1 : 0);
            context.access()
                    .remote()
                    .ask(answered, holder, 0, request -> new MoveMessage.Pause(request, ids.toLongArray()));
        }
    }

    /** An excluded holder may have handed references on. Once the barrier is over, those are registered here. */
    private boolean isEveryHolderPaused() {
        return unanswered.int2IntEntrySet().stream()
                .allMatch(holder -> holder.getIntValue() == 0
                        || (context.isExcluded(holder.getIntKey())
                                && context.barrier().isOver()));
    }

    /** Whether this node owes no answer about the object. Such an answer would depend on this node after the move. */
    private boolean isIdle(int ref) {
        return context.access().home().isIdle(ref) && !context.names().hasOpenBind(ref);
    }

    /** For each object: the collector's word, its referent, its scalar words, and an id and a pin for each slot. */
    private void copy() {
        WeakTable weakTable = context.memory().weakTable();
        IntSet members = new IntOpenHashSet(refs);
        if (refs.intStream().map(weakTable::weakReferenceTo).anyMatch(weak -> weak != 0 && !members.contains(weak))) {
            // A weak reference has been made meanwhile, and the new home has no room reserved for it.
            callOff(Status.OK, 1);
            return;
        }
        stage = Stage.COPYING;
        LongArrayList words = new LongArrayList();
        context.references()
                .unobserved(() -> refs.forEach(ref -> {
                    int referent = weakTable.referentOf(ref);
                    words.add(context.collector().wordToCarry(ref));
                    words.add(!weakTable.isWeakReference(ref) ? NOT_WEAK : referent == 0 ? 0 : heap.id(referent));
                    for (int word = 0; word < heap.words(ref); word++) {
                        words.add(heap.word(ref, word));
                        sendIfLong(words);
                    }
                    for (int slot = 0; slot < heap.slots(ref); slot++) {
                        int target = heap.slot(ref, slot);
                        words.add(target == 0 ? 0 : heap.id(target));
                        if (target != 0) {
                            // The new home has a proxy for each member already.
                            words.add(
                                    members.contains(target)
                                            ? 0
                                            : context.references().depart(target, to));
                        }
                        sendIfLong(words);
                    }
                }));
        ask(this::commit, request -> new MoveMessage.Contents(request, number, true, words.toLongArray()));
    }

    private void sendIfLong(LongList words) {
        if (words.size() >= WORDS_PER_PART) {
            links.send(to, new MoveMessage.Contents(0, number, false, words.toLongArray()));
            words.clear();
        }
    }

    private void commit() {
        if (context.isExcluded(to)) {
            callOff(Status.LOST, 0);
            return;
        }
        stage = Stage.COMMITTED;
        context.report(Event.MOVE_COMMITTED, refs, to);
        onCommit.run();
        refs.forEach(ref -> context.names()
                .forEachNameOf(
                        ref, (name, time) -> links.send(to, new MoveMessage.Name(number, heap.id(ref), time, name))));
        // If the new home is excluded now, the objects are lost, since it may have written to them.
        context.access()
                .remote()
                .ask((status, value, none) -> forward(), to, 0, request -> new MoveMessage.Commit(request, number));
    }

    private void forward() {
        stage = Stage.FORWARDING;
        checked = 0;
        context.report(Event.MOVED_OUT, refs, to);
        context.protocol().changeHomes(refs, () -> {
            for (int i = 0; i < refs.size(); i++) {
                int ref = refs.getInt(i);
                context.memory().weakTable().remove(ref);
                heap.relocation().becomeProxy(ref, spares.getInt(i), to);
                context.collector().relocated(ref, 0);
                context.clients().gone(ref, context.log().left(heap.id(ref), to));
                context.access().contents().watches().movedAway(ref);
            }
        });
        arePinsGone = context.protocol().pinsSoFar(refs);
        idsByHolder().forEach((holder, ids) -> {
            if (holder != to) {
                links.send(holder, new MoveMessage.Moved(to, ids.toLongArray()));
            }
        });
        refs.forEach(ref -> context.gate().open(ref, AccessGate.Reason.PAUSED));
        if (context.isExcluded(to)) {
            context.clients().viewChanged();
            context.names().viewChanged();
        }
    }

    private void callOff(Status status, long value) {
        spares.forEach(heap.relocation()::freeSpare);
        paused.forEach((holder, ids) -> links.send(holder, new MoveMessage.Resume(ids.toLongArray())));
        refs.forEach(ref -> context.gate().open(ref, AccessGate.Reason.PAUSED));
        end(status, value);
    }

    private void end(Status status, long value) {
        stage = Stage.ENDED;
        links.send(to, new MoveMessage.End(number));
        context.report(Event.MOVE_ENDED, refs, 0);
        caller.answer(status, value, 0);
        refs.forEach(heap::removeRoot);
    }

    /** Asks the new home, and calls the move off if that fails. */
    private void ask(Runnable next, RemoteAccess.Question question) {
        Caller answered = (status, value, none) -> {
            if (stage != Stage.ENDED && status == Status.OK) {
                next.run();
            } else if (stage != Stage.ENDED) {
                callOff(status, value);
            }
        };
        context.access().remote().ask(answered, to, 0, question);
    }

    private boolean mayBeCalledOff() {
        return stage == Stage.RESERVING || stage == Stage.PAUSING || stage == Stage.COPYING;
    }

    /** A silent life that the move waits for, or 0. */
    private int silentLife() {
        for (Int2IntMap.Entry holder : unanswered.int2IntEntrySet()) {
            if (holder.getIntValue() > 0 && links.isSilent(holder.getIntKey())) {
                return holder.getIntKey();
            }
        }
        return links.isSilent(to) ? to : 0;
    }

    /** It goes on where the last call stopped, so that waiting for a large group takes linear time in all. */
    private boolean allAre(IntPredicate isDone) {
        while (checked < refs.size() && isDone.test(refs.getInt(checked))) {
            checked++;
        }
        return checked == refs.size();
    }

    private Int2ObjectMap<LongList> idsByHolder() {
        Int2ObjectMap<LongList> ids = new Int2ObjectLinkedOpenHashMap<>(2);
        RemoteBacklinks remote = heap.remoteBacklinks();
        refs.forEach(ref -> {
            for (int entry = remote.first(ref); entry != 0; entry = remote.next(entry)) {
                ids.computeIfAbsent(remote.holder(entry), first -> new LongArrayList())
                        .add(heap.id(ref));
            }
        });
        return ids;
    }
}
