package dev.backchain.dsm.access;

import dev.backchain.dsm.MemoryContext;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.dsm.references.References;
import dev.backchain.heap.Heap;
import dev.backchain.heap.WeakTable;
import dev.backchain.protocol.Refusal;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.message.WeakMessage;

/** Makes weak references and follows them. Both happen at the referent's home, where its weak reference lives too. */
public final class WeakAccess {
    /** What the collector knows of objects that no root may reach. */
    public interface Freezes {
        /** Whether a pass may be about to declare this object garbage. If so, {@code retry} runs when that pass is over. */
        boolean defers(int ref, Runnable retry);
    }

    private final MemoryContext context;
    private final Heap heap;
    private final WeakTable table;
    private final References references;
    private final ObjectAccess access;
    private final AllocationRetryQueue retries;
    private final Freezes freezes;

    public WeakAccess(MemoryContext context, ObjectAccess access, AllocationRetryQueue retries, Freezes freezes) {
        this.context = context;
        this.heap = context.heap();
        this.table = context.weakTable();
        this.references = access.references();
        this.access = access;
        this.retries = retries;
        this.freezes = freezes;
        context.messages().on(WeakMessage.Weak.TYPE, (from, weak) -> onRequest(from, weak.request(), weak.id(), true));
        context.messages()
                .on(WeakMessage.Referent.TYPE, (from, follow) -> onRequest(from, follow.request(), follow.id(), false));
    }

    /** Answers with the object's weak reference. */
    public void weak(Caller caller, int ref) {
        start(caller, ref, true);
    }

    /** Answers with the referent, or with 0. */
    public void referent(Caller caller, int weak) {
        start(caller, weak, false);
    }

    /** A request that has come from another node is served even if the gate is closed, since the move waits for it. */
    private void onRequest(int from, int request, long id, boolean wantsWeak) {
        Caller caller = new RemoteCaller(context.links(), references, from, request);
        int ref = references.require(id);
        if (ref == References.FREED) {
            caller.answer(Status.FREED);
        } else {
            serve(caller, ref, wantsWeak);
        }
    }

    private void start(Caller caller, int ref, boolean wantsWeak) {
        if (!access.mayStart(caller, ref, 0, () -> start(caller, ref, wantsWeak))) {
            return;
        }
        if (!heap.isProxy(ref)) {
            serve(caller, ref, wantsWeak);
            return;
        }
        long id = heap.id(ref);
        access.remote()
                .askHome(
                        caller,
                        ref,
                        1,
                        request ->
                                wantsWeak ? new WeakMessage.Weak(request, id) : new WeakMessage.Referent(request, id));
    }

    private void serve(Caller caller, int ref, boolean wantsWeak) {
        if (!wantsWeak && !table.isWeakReference(ref)) {
            caller.refuse(Refusal.NOT_A_WEAK_REFERENCE);
            return;
        }
        int other = wantsWeak ? table.weakReferenceTo(ref) : table.referentOf(ref);
        if (other != 0 && heap.isDying(other)) {
            table.clear(other);
            other = 0;
        }
        if (other != 0 && !heap.isRooted(other) && freezes.defers(other, () -> startAgain(caller, ref, wantsWeak))) {
            references.hold(ref);
            return;
        }
        if (!wantsWeak) {
            context.events().report(Event.DEREFERENCED, ref, other == 0 ? 0 : heap.id(other), 0);
        }
        if (other != 0) {
            answerWith(caller, other);
        } else if (!wantsWeak) {
            caller.answer(Status.OK);
        } else if (!tryCreate(caller, ref)) {
            references.hold(ref);
            retries.add(lastTry -> retryCreate(caller, ref, lastTry));
        }
    }

    private void startAgain(Caller caller, int ref, boolean wantsWeak) {
        start(caller, ref, wantsWeak);
        references.letGo(ref);
    }

    private boolean retryCreate(Caller caller, int ref, boolean lastTry) {
        if (heap.isProxy(ref) || references.gate().isClosed(ref) || table.weakReferenceTo(ref) != 0) {
            start(caller, ref, true);
        } else if (!tryCreate(caller, ref)) {
            if (!lastTry) {
                return false;
            }
            retries.refuse(caller);
        }
        references.letGo(ref);
        return true;
    }

    private boolean tryCreate(Caller caller, int ref) {
        int weak = heap.allocate(0, 0);
        if (weak == 0) {
            return false;
        }
        table.add(weak, ref);
        context.events().report(Event.ALLOCATED, weak, 0, 0);
        context.events().report(Event.WEAK_MADE, weak, heap.id(ref), 0);
        // This is a touch, which ends the passes that have seen the object without a weak reference.
        references.hold(ref);
        references.letGo(ref);
        answerWith(caller, weak);
        return true;
    }

    /** The hold is a touch even if the caller has gone, and its end lets the collector see a new weak reference. */
    private void answerWith(Caller caller, int ref) {
        references.hold(ref);
        caller.answer(Status.OK, heap.id(ref), ref);
        references.letGo(ref);
    }
}
