package dev.backchain.dsm.access;

import dev.backchain.dsm.references.References;
import dev.backchain.heap.Heap;
import dev.backchain.protocol.Cell;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.message.AccessMessage;

/**
 * Takes each of this node's operations on an object to the object's home, which may be this node. While the object is
 * about to move, the operation waits at the {@link AccessGate}.
 */
public record ObjectAccess(
        Heap heap, References references, ObjectContents contents, HomeAccess home, RemoteAccess remote) {
    /**
     * Returns true if the operation can start now. Otherwise it has failed, or {@code again} runs when it may.
     *
     * @param target what it points a slot to, or 0
     */
    public boolean mayStart(Caller caller, int ref, int target, Runnable again) {
        if (references.isLost(ref) || (target != 0 && references.isLost(target))) {
            caller.answer(Status.LOST);
            return false;
        }
        if (!references.gate().isClosed(ref)) {
            return true;
        }
        references.hold(ref);
        if (target != 0) {
            references.hold(target);
        }
        references.gate().add(ref, () -> {
            again.run();
            if (target != 0) {
                references.letGo(target);
            }
            references.letGo(ref);
        });
        return false;
    }

    public void load(Caller caller, int ref, Cell cell) {
        if (!mayStart(caller, ref, 0, () -> load(caller, ref, cell))) {
            return;
        }
        if (heap.isProxy(ref)) {
            remote.load(caller, ref, cell);
        } else if (contents.checkCell(caller, ref, cell)) {
            home.load(caller, ref, cell);
        }
    }

    /** Answers a load from a replica if it can, and returns whether it has. */
    public boolean loadFromReplica(Caller caller, int ref, Cell cell) {
        return heap.isProxy(ref) && !references.gate().isClosed(ref) && remote.loadFromReplica(caller, ref, cell);
    }

    public void store(Caller caller, int ref, Cell cell, Update update, int target) {
        if (!mayStart(caller, ref, target, () -> store(caller, ref, cell, update, target))) {
            return;
        }
        if (heap.isProxy(ref)) {
            remote.store(caller, ref, update, target);
        } else if (contents.checkCell(caller, ref, cell)) {
            home.store(caller, ref, update, target);
        }
    }

    public void loadBytes(Caller caller, int ref, int offset, int length) {
        if (!mayStart(caller, ref, 0, () -> loadBytes(caller, ref, offset, length))) {
            return;
        }
        if (heap.isProxy(ref)) {
            remote.loadBytes(caller, ref, offset, length);
        } else if (contents.checkBytes(caller, ref, offset, length)) {
            home.loadBytes(caller, ref, offset, length);
        }
    }

    public void storeBytes(Caller caller, int ref, Update.Bytes update) {
        if (!mayStart(caller, ref, 0, () -> storeBytes(caller, ref, update))) {
            return;
        }
        if (heap.isProxy(ref)) {
            remote.store(caller, ref, update, 0);
        } else if (contents.checkBytes(caller, ref, update.offset(), update.bytes().length)) {
            home.store(caller, ref, update, 0);
        }
    }

    public void size(Caller caller, int ref) {
        if (!mayStart(caller, ref, 0, () -> size(caller, ref))) {
            return;
        }
        if (heap.isProxy(ref)) {
            remote.askHome(caller, ref, 1, request -> new AccessMessage.Size(request, heap.id(ref)));
        } else {
            contents.answerSize(caller, ref);
        }
    }

    /** This needs no message: an object cannot move while the gate of any holder is open. */
    public void answerHome(Caller caller, int ref) {
        if (mayStart(caller, ref, 0, () -> answerHome(caller, ref))) {
            caller.answer(Status.OK, heap.home(ref), 0);
        }
    }

    /** Answers once the word does not hold {@code from}, wherever the object goes. Running the result stops the wait. */
    public Runnable awaitChange(Caller caller, int ref, Cell word, long from) {
        ChangeWait wait = new ChangeWait(this, caller, word, from);
        wait.start(ref);
        return wait::stop;
    }
}
