package dev.backchain.dsm.moves;

import dev.backchain.dsm.Observer.Event;
import dev.backchain.dsm.access.Caller;
import dev.backchain.heap.Heap;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Status;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.BitSet;

/**
 * Picks the objects for each step of a drain. It walks forward from those that other nodes hold or that have names, so
 * that objects which point to each other move together.
 *
 * <p>What only this node's handles reach is left to the end. Then the handles are closed, and the collector frees it. So a
 * drain that fails before that has cost the program nothing.
 */
final class Drain {
    /** A group ends when it has reached this size. */
    private static final long GROUP_BYTES = 1 << 20;

    private final MoveContext context;
    private final Heap heap;
    private final Moves moves;

    /** What the last groups point to. Starting there spares a walk over the heap for each part of a long list. */
    private final IntArrayList frontier = new IntArrayList(0);

    /** The members of the group that is being put together. */
    private final BitSet taken = new BitSet(0);

    private long underWayUntilNanos = Long.MIN_VALUE;
    private boolean areHandlesClosed;

    /** Where the search for objects to start from goes on. */
    private int nextRef = 1;

    Drain(MoveContext context, Moves moves) {
        this.context = context;
        this.heap = context.heap();
        this.moves = moves;
    }

    /** A drain whose client has gone away ends by itself, unless it has closed the handles. */
    boolean isUnderWay() {
        return areHandlesClosed || context.clock().getAsLong() < underWayUntilNanos;
    }

    void step(Caller client, int to, int count) {
        if (to == context.links().self()) {
            throw new ProtocolException("a node cannot be drained into itself");
        }
        underWayUntilNanos = context.clock().getAsLong() + context.timeoutNanos();
        Caller caller = (status, value, none) -> {
            underWayUntilNanos =
                    status == Status.OK ? context.clock().getAsLong() + context.timeoutNanos() : Long.MIN_VALUE;
            client.answer(
                    status,
                    status == Status.OK ? heap.objects() + moves.waits() + (areHandlesClosed ? 0 : 1) : value,
                    0);
        };
        if (count > 0 && areHandlesClosed && context.collector().hurryIfBusy()) {
            caller.answer(Status.OK);
            return;
        }
        MoveGroup group = new MoveGroup(context, this::isTaken);
        boolean hasMore = count > 0 && collect(group, count);
        if (count == 0 || !group.refs.isEmpty()) {
            moves.start(group.refs, to, caller);
            return;
        }
        if (!hasMore && moves.waits() == 0 && !areHandlesClosed) {
            areHandlesClosed = true;
            context.memory().events().reportById(Event.HANDLES_CLOSED, 0, 0);
            context.clients().closeHandles();
        }
        caller.answer(Status.OK);
    }

    /** Returns whether it has met any object that has to move, even one that cannot now. */
    private boolean collect(MoveGroup group, int count) {
        boolean hasMetAny = false;
        IntArrayList stack = new IntArrayList();
        for (int unseen = heap.refLimit(); group.refs.size() < count && group.bytes() < GROUP_BYTES; ) {
            if (!stack.isEmpty()) {
                take(group, stack.popInt(), stack);
            } else if (!frontier.isEmpty()) {
                int ref = frontier.popInt();
                if (mustMove(ref)) {
                    stack.add(ref);
                }
            } else if (unseen-- > 0) {
                nextRef = nextRef + 1 < heap.refLimit() ? nextRef + 1 : 1;
                if (mustMove(nextRef)) {
                    hasMetAny = true;
                    stack.add(nextRef);
                }
            } else {
                break;
            }
        }
        frontier.addAll(stack);
        group.refs.forEach(taken::clear);
        return hasMetAny;
    }

    private void take(MoveGroup group, int ref, IntList stack) {
        int before = group.refs.size();
        if (!heap.isObject(ref) || heap.isDying(ref) || !group.tryAdd(ref)) {
            return;
        }
        for (int i = before; i < group.refs.size(); i++) {
            int member = group.refs.getInt(i);
            taken.set(member);
            for (int slot = heap.slots(member) - 1; slot >= 0; slot--) {
                int target = heap.slot(member, slot);
                if (target != 0 && !taken.get(target)) {
                    stack.add(target);
                }
            }
        }
    }

    private boolean isTaken(int ref) {
        return taken.get(ref) || moves.isMoving(ref);
    }

    private boolean mustMove(int ref) {
        return heap.isObject(ref)
                && !heap.isDying(ref)
                && (areHandlesClosed
                        || heap.isHeldRemotely(ref)
                        || context.names().isNamed(ref));
    }
}
