package dev.backchain.references.listing;

import dev.backchain.dsm.EventReporter;
import dev.backchain.dsm.MemoryContext;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.message.ReferenceMessage.Lapsed;
import dev.backchain.protocol.message.ReferenceMessage.Renew;
import dev.backchain.protocol.message.ReferenceMessage.Restore;
import dev.backchain.references.ReferenceContext;
import it.unimi.dsi.fastutil.ints.Int2IntLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;

/**
 * Listing, in which a node keeps backlinks and pins only for a peer that it has heard within a lease. One renewal, every
 * half lease, covers all that a node holds of one home. A holder whose lease has lapsed registers what is left again.
 */
final class LeasedReferences extends ListedReferences {
    /** Time is counted in ticks. So if this node is paused itself, that does not make the leases of others run out. */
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

    private final EventReporter events;
    private final long tickNanos;
    private final Int2ObjectLinkedOpenHashMap<Lease> granted = new Int2ObjectLinkedOpenHashMap<>(0);
    private final Int2IntLinkedOpenHashMap proxiesByHome = new Int2IntLinkedOpenHashMap(0);
    private boolean needsTicks;
    private long tickAtNanos = NEVER;
    private boolean renewsOnThisTick;

    LeasedReferences(ReferenceContext node) {
        super(node);
        MemoryContext context = node.memory();
        this.events = context.events();
        this.tickNanos = node.leaseNanos() / TICKS_PER_LEASE;
        // The link notes when a peer was last heard, and that is all that a renewal is for.
        context.messages().on(Renew.TYPE, (from, renew) -> {});
        context.messages().on(Lapsed.TYPE, (from, lapsed) -> registerAgainAt(from));
        context.messages().on(Restore.TYPE, (from, restore) -> restore(from, references.findOwn(restore.id())));
    }

    @Override
    public int departed(int ref, int to) {
        grant(to);
        return super.departed(ref, to);
    }

    @Override
    public void arrived(int from, long id, int token, int ref, boolean isNewProxy) {
        if (isNewProxy) {
            proxiesByHome.addTo(Ids.home(id), 1);
            needsTicks = true;
        }
        super.arrived(from, id, token, ref, isNewProxy);
    }

    @Override
    public void proxyFreed(int proxy) {
        int home = Ids.home(heap.id(proxy));
        if (proxiesByHome.addTo(home, -1) == 1) {
            proxiesByHome.remove(home);
        }
        super.proxyFreed(proxy);
    }

    @Override
    void countProxy(int holder, int change) {
        grant(holder).proxies += change;
    }

    /** A store would have to wait for a dead reader's replica, or leave a live one's stale. */
    @Override
    public boolean allowsReplicas() {
        return false;
    }

    @Override
    public boolean tick(long nowNanos) {
        boolean due = nowNanos >= tickAtNanos;
        if (due) {
            needsTicks = false;
            granted.int2ObjectEntrySet().removeIf(entry -> !age(entry.getIntKey(), entry.getValue()));
            renew();
        }
        if (needsTicks && (due || tickAtNanos == NEVER)) {
            // All nodes of a simulation then tick at the same time, so that it is at rest in between.
            tickAtNanos = (nowNanos / tickNanos + 1) * tickNanos;
        } else if (due) {
            tickAtNanos = NEVER;
        }
        return due;
    }

    @Override
    public long nextTickNanos() {
        return tickAtNanos;
    }

    private Lease grant(int life) {
        Lease lease = granted.computeIfAbsent(life, first -> new Lease());
        if (lease.hasLapsed()) {
            lease.heardNanos = -1;
            lease.quietTicks = 0;
        }
        needsTicks = true;
        return lease;
    }

    /** Counts a tick against the lease, and returns whether its entry is still needed. */
    private boolean age(int life, Lease lease) {
        boolean excluded = membership.isExcluded(life);
        if ((lease.proxies == 0 && unconfirmedBy(life) == 0) || lease.hasLapsed()) {
            return lease.hasLapsed() && !excluded;
        }
        lease.quietTicks = links.heardNanos(life) == lease.heardNanos ? lease.quietTicks + 1 : 0;
        lease.heardNanos = links.heardNanos(life);
        if (lease.hasLapsed()) {
            lapse(life);
        }
        needsTicks = true;
        return true;
    }

    private void lapse(int life) {
        emptyPinsFor(life, ref -> events.report(Event.LAPSED, ref, life, 0));
        for (int ref = 1; ref < heap.refLimit(); ref++) {
            if (heap.remoteBacklinks().find(ref, life) != 0) {
                events.report(Event.LAPSED, ref, life, 0);
                heap.removeRemoteBacklink(ref, life);
            }
        }
        links.send(life, new Lapsed());
    }

    private void renew() {
        renewsOnThisTick = !renewsOnThisTick;
        for (int home : proxiesByHome.keySet().toIntArray()) {
            needsTicks |= !membership.isExcluded(home);
            // Renewals must not pile up behind a home that has crashed.
            if (renewsOnThisTick && (!links.isSilent(home) || links.backlogFrames(home) == 0)) {
                links.send(home, new Renew());
            }
        }
    }

    private void registerAgainAt(int home) {
        for (int ref = 1; ref < heap.refLimit(); ref++) {
            if (heap.exists(ref) && heap.isProxy(ref) && Ids.home(heap.id(ref)) == home) {
                links.send(home, new Restore(heap.id(ref)));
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
