package dev.backchain.dsm.moves;

import dev.backchain.dsm.CollectorOperations;
import dev.backchain.dsm.MemoryContext;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.dsm.access.AllocationRetryQueue;
import dev.backchain.dsm.access.Caller;
import dev.backchain.dsm.access.ObjectAccess;
import dev.backchain.dsm.access.RemoteCaller;
import dev.backchain.dsm.access.Replicas;
import dev.backchain.dsm.names.Names;
import dev.backchain.dsm.references.AccessGate;
import dev.backchain.dsm.references.ExclusionBarrier;
import dev.backchain.dsm.references.MovableReferences;
import dev.backchain.dsm.references.References;
import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Whereabouts;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.function.LongSupplier;

/** What the parts of a move on one node work with. */
public record MoveContext(
        MemoryContext memory,
        ObjectAccess access,
        Replicas replicas,
        Names names,
        AllocationRetryQueue retries,
        ExclusionBarrier barrier,
        CollectorOperations collector,
        Clients clients,
        DepartureLog log,
        LongSupplier clock,
        long timeoutNanos) {
    /** What a move has to do to the clients of its node. */
    public interface Clients {
        /** Tells those who watch this object that it has left. */
        void gone(int ref, Whereabouts whereabouts);

        /** Lets go of the handles on objects that are lost. */
        void viewChanged();

        /** From now on every handle here is lost. */
        void closeHandles();
    }

    Heap heap() {
        return memory.heap();
    }

    PeerLinks links() {
        return memory.links();
    }

    References references() {
        return access.references();
    }

    AccessGate gate() {
        return references().gate();
    }

    MovableReferences protocol() {
        return (MovableReferences) references().protocol();
    }

    boolean isExcluded(int life) {
        return links().membership().isExcluded(life);
    }

    Caller caller(int life, int request) {
        return new RemoteCaller(links(), references(), life, request);
    }

    void report(Event event, IntList refs, long first) {
        if (memory.events().isObserved()) {
            refs.forEach(ref -> memory.events().report(event, ref, first, 0));
        }
    }
}
