package dev.backchain.dsm.moves;

import dev.backchain.dsm.references.AccessGate;
import dev.backchain.heap.Heap;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.message.MoveMessage;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;

/** This node's part in the moves of objects that it has proxies for. */
final class Holder {
    private final MoveContext context;
    private final Heap heap;

    /** Each does what is due and returns true, or returns false while it still waits. */
    private final List<BooleanSupplier> waits = new ArrayList<>(0);

    Holder(MoveContext context) {
        this.context = context;
        this.heap = context.heap();
    }

    int waits() {
        return waits.size();
    }

    /** Returns whether any wait has ended. */
    boolean step() {
        return !waits.isEmpty() && waits.removeIf(BooleanSupplier::getAsBoolean);
    }

    /** The answer follows this node's earlier requests, so the home has all of them when it reads it. */
    void onPause(int from, MoveMessage.Pause pause) {
        IntList refs = proxiesAt(from, pause.ids());
        refs.forEach(ref -> context.gate().close(ref, AccessGate.Reason.PAUSED));
        BooleanSupplier arePinsGone = context.protocol().pinsSoFar(refs);
        waits.add(() -> {
            boolean isDue = arePinsGone.getAsBoolean();
            if (isDue) {
                context.caller(from, pause.request()).answer(Status.OK);
            }
            return isDue;
        });
    }

    void onResume(int from, MoveMessage.Resume resume) {
        IntList refs = proxiesAt(from, resume.ids());
        refs.forEach(heap::addRoot);
        open(refs);
        refs.forEach(heap::removeRoot);
    }

    void onMoved(int from, MoveMessage.Moved moved) {
        int to = context.links().membership().learn(moved.to());
        if (to == context.links().self()) {
            throw new ProtocolException("objects come to their new home with a commit");
        }
        IntList refs = proxiesAt(from, moved.ids());
        // A proxy that is still registering at the old home is told again when that is confirmed.
        refs.removeIf(context.protocol()::isRegistering);
        refs.forEach(heap::addRoot);
        BooleanSupplier arePinsGone = context.protocol()
                .changeHomes(refs, () -> refs.forEach(ref -> heap.relocation().setHome(ref, to)));
        refs.forEach(ref -> {
            context.replicas().drop(ref);
            if (!context.isExcluded(to)) {
                context.protocol().register(ref);
            }
        });
        leave(from, refs, arePinsGone);
        if (context.isExcluded(to)) {
            context.clients().viewChanged();
        }
    }

    /**
     * Lets the operations on these blocks go on. The old home is released when the new one has confirmed each, and no
     * reference under way names the old one. The caller must have given each block a root, which is then removed.
     */
    void leave(int formerHome, IntList refs, BooleanSupplier arePinsGone) {
        open(refs);
        int[] confirmed = {0};
        waits.add(() -> {
            while (confirmed[0] < refs.size() && !context.protocol().isRegistering(refs.getInt(confirmed[0]))) {
                confirmed[0]++;
            }
            boolean isDue = confirmed[0] == refs.size() && arePinsGone.getAsBoolean();
            if (isDue) {
                refs.forEach(ref -> context.protocol().release(formerHome, heap.id(ref)));
                refs.forEach(heap::removeRoot);
            }
            return isDue;
        });
    }

    private void open(IntList refs) {
        refs.forEach(ref -> context.gate().open(ref, AccessGate.Reason.PAUSED));
    }

    /** This node may have released some of the objects, or have heard of their new home from somebody else. */
    private IntList proxiesAt(int home, long[] ids) {
        IntList refs = new IntArrayList(ids.length);
        for (long id : ids) {
            int ref = heap.find(id);
            if (ref != 0 && heap.home(ref) == home) {
                refs.add(ref);
            }
        }
        return refs;
    }
}
