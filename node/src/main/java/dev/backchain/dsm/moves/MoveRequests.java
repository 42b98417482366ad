package dev.backchain.dsm.moves;

import dev.backchain.dsm.access.Caller;
import dev.backchain.dsm.access.RemoteCaller;
import dev.backchain.dsm.references.References;
import dev.backchain.heap.Heap;
import dev.backchain.protocol.Refusal;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.message.MoveMessage;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayDeque;

/**
 * The moves that programs have asked for, in a queue for each object. The first of a queue is being carried out here,
 * or has been sent to the object's home.
 */
final class MoveRequests {
    private record Request(Caller caller, int to) {}

    private final MoveContext context;
    private final Heap heap;
    private final Moves moves;

    /** By ref. Each queue holds its block. */
    private final Int2ObjectMap<ArrayDeque<Request>> queues = new Int2ObjectOpenHashMap<>(0);

    /** The refs whose first request has not been started. */
    private final IntLinkedOpenHashSet unstarted = new IntLinkedOpenHashSet(0);

    MoveRequests(MoveContext context, Moves moves) {
        this.context = context;
        this.heap = context.heap();
        this.moves = moves;
    }

    int size() {
        return queues.size();
    }

    void add(Caller caller, int ref, int to) {
        if (!queues.containsKey(ref)) {
            queues.put(ref, new ArrayDeque<>(2));
            context.references().hold(ref);
            unstarted.add(ref);
        }
        queues.get(ref).add(new Request(caller, to));
    }

    void onRequest(int from, MoveMessage.Request request) {
        Caller caller = context.caller(from, request.request());
        int to = context.links().membership().learn(request.to());
        int ref = context.references().require(request.id());
        if (ref == References.FREED) {
            caller.answer(Status.FREED);
        } else {
            add(caller, ref, to);
        }
    }

    /** These objects are leaving. Other nodes get their requests back, and send them to the new home themselves. */
    void turnBack(IntList refs) {
        for (int i = 0; !queues.isEmpty() && i < refs.size(); i++) {
            int ref = refs.getInt(i);
            ArrayDeque<Request> queue = queues.get(ref);
            Request started = queue == null || unstarted.contains(ref) ? null : queue.peek();
            if (queue != null) {
                queue.removeIf(request -> {
                    boolean goesBack = !request.equals(started) && request.caller instanceof RemoteCaller;
                    if (goesBack) {
                        request.caller.answer(Status.OK, heap.id(ref), ref);
                    }
                    return goesBack;
                });
                removeIfEmpty(ref);
            }
        }
    }

    /** Returns whether it has started any. */
    boolean step() {
        boolean hasStarted = false;
        for (int ref : unstarted.isEmpty() ? IntArrays.EMPTY_ARRAY : unstarted.toIntArray()) {
            unstarted.remove(ref);
            boolean isStarted = !context.gate().isClosed(ref)
                    && tryStart(ref, queues.get(ref).element());
            if (!isStarted) {
                unstarted.add(ref);
            }
            hasStarted |= isStarted;
        }
        return hasStarted;
    }

    private boolean tryStart(int ref, Request request) {
        Caller done = (status, value, other) -> finish(ref, status, value);
        int referent = context.memory().weakTable().referentOf(ref);
        if (context.references().isLost(ref) || context.isExcluded(request.to)) {
            done.answer(Status.LOST);
        } else if (moves.isMoving(ref)) {
            return false;
        } else if (heap.isProxy(ref)) {
            context.access()
                    .remote()
                    .askHome(done, ref, 1, number -> new MoveMessage.Request(number, heap.id(ref), request.to));
        } else if (request.to == context.links().self()) {
            done.answer(Status.OK);
        } else if (referent != 0 && !heap.isDying(referent)) {
            done.refuse(Refusal.WEAK_REFERENCE_STAYS_WITH_REFERENT);
        } else {
            MoveGroup group = new MoveGroup(context, moves::isMoving);
            if (!group.tryAdd(ref)) {
                return false;
            }
            moves.start(group.refs, request.to, done);
        }
        return true;
    }

    /** {@link Status#OK} with a value asks for another try. */
    private void finish(int ref, Status status, long value) {
        if (status != Status.OK || value == 0) {
            queues.get(ref).remove().caller.answer(status, value, 0);
        }
        unstarted.add(ref);
        removeIfEmpty(ref);
    }

    private void removeIfEmpty(int ref) {
        if (queues.get(ref).isEmpty()) {
            queues.remove(ref);
            unstarted.remove(ref);
            context.references().letGo(ref);
        }
    }
}
