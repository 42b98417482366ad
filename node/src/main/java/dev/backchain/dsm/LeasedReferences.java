package dev.backchain.dsm;

import static dev.backchain.protocol.wire.RecordKind.ADOPT_VALUE;
import static dev.backchain.protocol.wire.RecordKind.LAPSED_VALUE;
import static dev.backchain.protocol.wire.RecordKind.REGISTER_VALUE;
import static dev.backchain.protocol.wire.RecordKind.RELEASE_VALUE;
import static dev.backchain.protocol.wire.RecordKind.RENEW_VALUE;
import static dev.backchain.protocol.wire.RecordKind.RESTORE_VALUE;

import dev.backchain.dsm.Observer.Event;
import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Runs;
import it.unimi.dsi.fastutil.ints.Int2IntLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import java.util.Set;

/**
 * Listing, in which a node keeps backlinks and pins only for a peer that it has heard within a lease. One renewal, every
 * half lease, covers all that a node holds of one home. A holder whose lease has lapsed registers what is left again.
 */
final class LeasedReferences extends ListedReferences {
    /** Time is counted in ticks, so a node that was itself paused blames nobody for that. */
    private static final int TICKS_PER_LEASE = 4;

    private static final long NEVER = Long.MAX_VALUE;

    /** What this node has granted one peer. */
    private static final class Lease {
        long proxies;
        long heardNanos = -1;
        int quietTicks;

        boolean hasLapsed() {
            return quietTicks == TICKS_PER_LEASE;
        }
    }

    private final long tickNanos;
    private final Int2ObjectLinkedOpenHashMap<Lease> granted = new Int2ObjectLinkedOpenHashMap<>(0);
    private final Int2IntLinkedOpenHashMap proxiesByHome = new Int2IntLinkedOpenHashMap(0);
    private boolean ticking;
    private long tickAtNanos = NEVER;
    private boolean renewed;

    LeasedReferences(Heap heap, PeerLinks links, Observer observer, Set<String> without, long leaseNanos) {
        super(heap, links, observer, without);
        this.tickNanos = leaseNanos / TICKS_PER_LEASE;
    }

    @Override
    int departed(int ref, int to) {
        grant(to);
        return super.departed(ref, to);
    }

    @Override
    void arrived(int from, long id, int token, int ref, boolean fresh) {
        if (fresh) {
            proxiesByHome.addTo(Ids.home(id), 1);
            ticking = true;
        }
        super.arrived(from, id, token, ref, fresh);
    }

    @Override
    void proxyFreed(int proxy) {
        int home = Ids.home(heap.id(proxy));
        if (proxiesByHome.addTo(home, -1) == 1) {
            proxiesByHome.remove(home);
        }
        super.proxyFreed(proxy);
    }

    @Override
    void receive(int from, RecordReader record) {
        switch (record.kind()) {
            // Being heard is all that a renewal is for.
            case RENEW_VALUE -> {}
            case LAPSED_VALUE -> registerAgainAt(from);
            case RESTORE_VALUE -> restore(from, own(record.word(0)));
            case REGISTER_VALUE, ADOPT_VALUE, RELEASE_VALUE -> {
                grant(from).proxies += record.kind() == RELEASE_VALUE ? -Runs.length(record) : Runs.length(record);
                super.receive(from, record);
            }
            default -> super.receive(from, record);
        }
    }

    /** A store would have to wait for a dead reader's replica, or leave a live one's stale. */
    @Override
    boolean allowsReplicas() {
        return false;
    }

    @Override
    boolean keepTime(long nowNanos) {
        boolean due = nowNanos >= tickAtNanos;
        if (due) {
            ticking = false;
            granted.int2ObjectEntrySet().removeIf(entry -> !watch(entry.getIntKey(), entry.getValue()));
            renew();
        }
        if (ticking && (due || tickAtNanos == NEVER)) {
            // In step with the other nodes of a simulation, which is then at rest between two ticks.
            tickAtNanos = (nowNanos / tickNanos + 1) * tickNanos;
        } else if (due) {
            tickAtNanos = NEVER;
        }
        return due;
    }

    @Override
    long routineAtNanos() {
        return tickAtNanos;
    }

    private Lease grant(int life) {
        Lease lease = granted.computeIfAbsent(life, first -> new Lease());
        if (lease.hasLapsed()) {
            lease.heardNanos = -1;
            lease.quietTicks = 0;
        }
        ticking = true;
        return lease;
    }

    /** Returns whether the lease is still worth keeping. */
    private boolean watch(int life, Lease lease) {
        boolean excluded = membership.isExcluded(life);
        if ((lease.proxies == 0 && unconfirmedBy(life) == 0) || lease.hasLapsed()) {
            return lease.hasLapsed() && !excluded;
        }
        lease.quietTicks = links.heardNanos(life) == lease.heardNanos ? lease.quietTicks + 1 : 0;
        lease.heardNanos = links.heardNanos(life);
        if (lease.hasLapsed()) {
            lapse(life);
        }
        ticking = true;
        return true;
    }

    private void lapse(int life) {
        loosenPinsFor(life, ref -> report(Event.LAPSED, ref, life, 0));
        for (int ref = 1; ref < heap.refLimit(); ref++) {
            if (heap.remoteBacklinks().find(ref, life) != 0) {
                report(Event.LAPSED, ref, life, 0);
                heap.removeRemoteBacklink(ref, life);
            }
        }
        links.send(life, LAPSED_VALUE, 0);
    }

    private void renew() {
        renewed = !renewed;
        for (int home : proxiesByHome.keySet().toIntArray()) {
            ticking |= !membership.isExcluded(home);
            // They must not pile up behind a home that has crashed.
            if (renewed && (!links.isSilent(home) || links.backlogFrames(home) == 0)) {
                links.send(home, RENEW_VALUE, 0);
            }
        }
    }

    private void registerAgainAt(int home) {
        for (int ref = 1; ref < heap.refLimit(); ref++) {
            if (heap.exists(ref) && heap.isProxy(ref) && Ids.home(heap.id(ref)) == home) {
                links.send(home, RESTORE_VALUE, 1).put(heap.id(ref));
            }
        }
    }

    private void restore(int holder, int ref) {
        grant(holder);
        if (ref != 0) {
            heap.addRemoteBacklink(ref, holder);
        }
    }
}
