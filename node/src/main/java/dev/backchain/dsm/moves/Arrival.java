package dev.backchain.dsm.moves;

import dev.backchain.dsm.EventReporter;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.dsm.Safeguard;
import dev.backchain.dsm.access.AllocationRetryQueue;
import dev.backchain.dsm.access.Caller;
import dev.backchain.dsm.references.References;
import dev.backchain.heap.Heap;
import dev.backchain.protocol.Cell;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.message.MoveMessage;
import dev.backchain.protocol.operation.AccessOperation;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * One move, at the new home. Until the commit this node is a holder like any other, and the copies are spares that no
 * operation can see.
 */
final class Arrival {
    private static final int WORDS_PER_OBJECT = 4;

    /** The proxies, each with a root, that are to become the objects. */
    final IntArrayList refs = new IntArrayList();

    final int from;

    private final MoveContext context;
    private final Heap heap;
    private final References references;
    private long[] objects;
    private final IntArrayList copies = new IntArrayList();
    private final LongArrayList contents = new LongArrayList(0);
    private final List<MoveMessage.Name> names = new ArrayList<>(0);

    /** The first two words of each object's contents, for as many objects as have been begun. */
    private final LongArrayList heads = new LongArrayList();

    // How far the copies are filled.
    private int nextWord;
    private int nextCopy;
    private int nextSlot;

    /** What the next slot is to point to, with a root, if that has been taken in. */
    private int target;

    private boolean areContentsWhole;
    private boolean isCommitted;
    private boolean isCalledOff;

    Arrival(MoveContext context, int from, long[] objects) {
        if (objects.length % WORDS_PER_OBJECT != 0) {
            throw new ProtocolException("a reservation lacks some of its words");
        }
        this.context = context;
        this.heap = context.heap();
        this.references = context.references();
        this.from = from;
        this.objects = objects;
    }

    boolean isCommitted() {
        return isCommitted;
    }

    void reserve(Caller caller) {
        boolean canNeverFit = false;
        LongSet ids = new LongOpenHashSet(objects.length / WORDS_PER_OBJECT);
        for (int at = 0; at < objects.length; at += WORDS_PER_OBJECT) {
            if ((objects[at + 2] | objects[at + 3]) >>> 31 != 0) {
                throw new ProtocolException("no object has such a size");
            }
            context.links().membership().learn(Ids.home(objects[at]));
            int known = heap.find(objects[at]);
            if (!ids.add(objects[at]) || (known != 0 && !heap.isProxy(known))) {
                throw new ProtocolException(Ids.show(objects[at]) + " cannot move here twice");
            }
            canNeverFit |= !heap.couldHold((int) objects[at + 2], (int) objects[at + 3]);
        }
        whenThereIsRoom(caller, this::reserveRest, canNeverFit);
    }

    void addContents(long[] words) {
        contents.addElements(contents.size(), words);
    }

    void fill(Caller caller) {
        checkContents();
        whenThereIsRoom(caller, this::fillRest, false);
    }

    void addName(MoveMessage.Name name) {
        names.add(name);
    }

    /** The proxies become the objects. Returns a test for whether no reference under way names the old home. */
    BooleanSupplier commit() {
        if (nextCopy != objects.length / WORDS_PER_OBJECT || isCommitted) {
            throw new ProtocolException("a move is committed before its contents have come");
        }
        isCommitted = true;
        BooleanSupplier arePinsGone = context.protocol().changeHomes(refs, () -> {
            for (int i = 0; i < refs.size(); i++) {
                context.replicas().drop(refs.getInt(i));
                heap.relocation().becomeObject(refs.getInt(i), copies.getInt(i));
            }
        });
        for (int i = 0; i < refs.size(); i++) {
            int ref = refs.getInt(i);
            long referent = heads.getLong(2 * i + 1);
            if (referent != Departure.NOT_WEAK) {
                context.memory().weakTable().add(ref, referent == 0 ? 0 : heap.find(referent));
            }
            if (context.memory().keeps(Safeguard.FORWARDER)) {
                heap.addRemoteBacklink(ref, from);
            }
            context.collector().relocated(ref, heads.getLong(2 * i));
            reportArrival(ref);
        }
        names.forEach(name -> context.names().adopt(name.name(), member(name.id()), name.time()));
        return arePinsGone;
    }

    /** With {@code --without forwarder}, the old home becomes a holder of the objects only now. */
    void end() {
        for (int at = 0; !context.memory().keeps(Safeguard.FORWARDER) && at < objects.length; at += WORDS_PER_OBJECT) {
            int ref = references.findOwn(objects[at]);
            if (ref != 0) {
                heap.addRemoteBacklink(ref, from);
            }
        }
    }

    /** Gives back the room, and the references that have not been taken in. */
    void callOff() {
        isCalledOff = true;
        references.unobserved(() -> {
            for (int at = WORDS_PER_OBJECT * refs.size(); at < objects.length; at += WORDS_PER_OBJECT) {
                references.decline(from, objects[at], (int) objects[at + 1]);
            }
            if (areContentsWhole && !context.isExcluded(from)) {
                fillRest();
            }
        });
        if (target != 0) {
            heap.removeRoot(target);
        }
        copies.forEach(heap.relocation()::freeSpare);
        refs.forEach(heap::removeRoot);
    }

    private void whenThereIsRoom(Caller caller, Supplier<Status> work, boolean isHopeless) {
        AllocationRetryQueue.Work attempt = lastTry -> {
            Status[] status = {Status.LOST};
            if (!isCalledOff && !context.isExcluded(from)) {
                references.unobserved(() -> status[0] = work.get());
            }
            if (status[0] != Status.OUT_OF_MEMORY) {
                caller.answer(status[0]);
            } else if (lastTry) {
                context.retries().refuse(caller);
            }
            return status[0] != Status.OUT_OF_MEMORY || lastTry;
        };
        if (!attempt.attempt(isHopeless)) {
            context.retries().add(attempt);
        }
    }

    private Status reserveRest() {
        while (WORDS_PER_OBJECT * copies.size() < objects.length) {
            int at = WORDS_PER_OBJECT * copies.size();
            if (refs.size() == copies.size()) {
                int proxy = references.arrive(from, objects[at], (int) objects[at + 1]);
                if (proxy < 0) {
                    // This node has a proxy that was lost in an earlier move. The reference has been declined.
                    objects = without(at);
                }
                if (proxy <= 0) {
                    return References.failure(proxy);
                }
                refs.add(proxy);
            }
            int copy = heap.relocation().allocateSpare((int) objects[at + 2], (int) objects[at + 3]);
            if (copy == 0) {
                return Status.OUT_OF_MEMORY;
            }
            copies.add(copy);
        }
        return Status.OK;
    }

    private long[] without(int at) {
        LongArrayList rest = new LongArrayList(objects);
        rest.removeElements(at, at + WORDS_PER_OBJECT);
        return rest.toLongArray();
    }

    /** Once the move is called off, this only declines the references that are left. */
    private Status fillRest() {
        for (; nextCopy < copies.size(); nextCopy++, nextSlot = 0) {
            int copy = copies.getInt(nextCopy);
            if (heads.size() == 2 * nextCopy) {
                heads.add(word(nextWord++));
                heads.add(word(nextWord++));
                for (int index = 0; index < heap.words(copy); index++) {
                    heap.setWord(copy, index, word(nextWord++));
                }
            }
            for (; nextSlot < heap.slots(copy); nextSlot++) {
                long id = word(nextWord);
                if (id != 0 && !fillSlot(copy, id, (int) word(nextWord + 1))) {
                    return Status.OUT_OF_MEMORY;
                }
                nextWord += id == 0 ? 1 : 2;
            }
        }
        return Status.OK;
    }

    /** Returns false if the heap is full. */
    private boolean fillSlot(int copy, long id, int pin) {
        if (isCalledOff && target == 0 && pin != 0) {
            references.decline(from, id, pin);
        } else if (target == 0 && pin != 0) {
            target = references.arriveInSlot(from, id, pin);
            if (target <= 0) {
                // Garbage that a drain moves may point to what has been freed. That slot stays null.
                boolean isFull = target == References.NO_ROOM;
                target = 0;
                return !isFull;
            }
        }
        if (!isCalledOff && !heap.setSlot(copy, nextSlot, pin == 0 ? member(id) : target)) {
            return false;
        }
        if (target != 0) {
            heap.removeRoot(target);
            target = 0;
        }
        return true;
    }

    /** Filling may go on when there is room, and then there is no sender to blame for a mistake. */
    private void checkContents() {
        int at = 0;
        for (int i = 0; i < copies.size(); i++) {
            at += 2 + heap.words(copies.getInt(i));
            for (int slot = heap.slots(copies.getInt(i)); slot > 0; slot--) {
                long id = word(at++);
                if (id != 0) {
                    context.links().membership().learn(Ids.home(id));
                }
                if (id != 0 && word(at++) == 0) {
                    member(id);
                }
            }
        }
        if (at != contents.size()) {
            throw new ProtocolException("the contents of a move do not fit its objects");
        }
        areContentsWhole = true;
    }

    private int member(long id) {
        int ref = heap.find(id);
        if (ref == 0) {
            throw new ProtocolException(Ids.show(id) + " is not part of this move");
        }
        return ref;
    }

    private long word(int index) {
        if (index >= contents.size()) {
            throw new ProtocolException("the contents of a move are too short");
        }
        return contents.getLong(index);
    }

    private void reportArrival(int ref) {
        EventReporter events = context.memory().events();
        if (!events.isObserved()) {
            return;
        }
        events.report(Event.MOVED_IN, ref, from, AccessOperation.Size.result(heap.slots(ref), heap.scalarBytes(ref)));
        for (int slot = 0; slot < heap.slots(ref); slot++) {
            if (heap.slot(ref, slot) != 0) {
                events.report(Event.CELL_ARRIVED, ref, Cell.slot(slot).code(), heap.id(heap.slot(ref, slot)));
            }
        }
        for (int word = 0; word < heap.words(ref); word++) {
            if (heap.word(ref, word) != 0) {
                events.report(Event.CELL_ARRIVED, ref, Cell.word(word).code(), heap.word(ref, word));
            }
        }
    }
}
