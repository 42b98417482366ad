package dev.backchain.dsm.references;

import dev.backchain.dsm.MemoryContext;
import dev.backchain.dsm.Safeguard;
import dev.backchain.heap.Heap;
import dev.backchain.heap.RemoteBacklinks;
import dev.backchain.net.Membership;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.message.ReferenceMessage.BarrierAck;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;

/**
 * Decides when what an excluded node held can be let go. That node may have handed on references that no home has heard of
 * yet. So this node waits until every survivor has acknowledged, for the same view, that all it had received is registered.
 */
public final class ExclusionBarrier {
    private enum Stage {
        /** This node's own new proxies are still being registered. */
        REGISTERING,
        /** It has sent its acknowledgement, and waits for those of the others. */
        WAITING,
        /** It removes the remote backlinks of the excluded nodes, a few in each step. */
        DROPPING,
        OVER
    }

    private final Heap heap;
    private final PeerLinks links;
    private final Membership membership;
    private final ReferenceProtocol references;
    private final boolean waits;
    private final IntSet missingAcks = new IntOpenHashSet(0);
    private Stage stage = Stage.OVER;
    private int viewVersion;
    private long registrationMark;
    private int nextRef;

    public ExclusionBarrier(MemoryContext context, ReferenceProtocol references) {
        this.heap = context.heap();
        this.links = context.links();
        this.membership = links.membership();
        this.references = references;
        this.waits = context.keeps(Safeguard.EXCLUSION_BARRIER);
        context.messages().on(BarrierAck.TYPE, this::onAck);
    }

    /** Returns whether there was something to do. */
    public boolean step(int budget) {
        startOverIfViewChanged();
        if (stage == Stage.REGISTERING && (references.isRegisteredUpTo(registrationMark) || !waits)) {
            BarrierAck ack = new BarrierAck(membership.view());
            for (int life : membership.others(links.self()).toIntArray()) {
                links.send(life, ack);
            }
            stage = Stage.WAITING;
        } else if (stage == Stage.WAITING && (missingAcks.isEmpty() || !waits)) {
            references.barrierPassed();
            nextRef = 1;
            stage = Stage.DROPPING;
        } else if (stage == Stage.DROPPING) {
            dropRemoteBacklinks(budget);
        } else {
            return false;
        }
        return true;
    }

    /** Whether the excluded nodes hold nothing here any more. */
    public boolean isOver() {
        return stage == Stage.OVER && viewVersion == membership.version();
    }

    /** The sender may know of an exclusion that this node has not heard of, so its view is merged first. */
    private void onAck(int from, BarrierAck ack) {
        for (int standing : ack.view()) {
            membership.hear(standing);
        }
        startOverIfViewChanged();
        if (Arrays.equals(membership.view(), ack.view())) {
            missingAcks.remove(from);
        }
    }

    private void startOverIfViewChanged() {
        if (viewVersion != membership.version()) {
            viewVersion = membership.version();
            stage = Stage.REGISTERING;
            registrationMark = references.registrationsStarted();
            missingAcks.clear();
            missingAcks.addAll(membership.others(links.self()));
        }
    }

    private void dropRemoteBacklinks(int budget) {
        RemoteBacklinks remote = heap.remoteBacklinks();
        for (int end = Math.min(nextRef + budget, heap.refLimit()); nextRef < end; nextRef++) {
            int entry = remote.first(nextRef);
            while (entry != 0) {
                int holder = remote.holder(entry);
                entry = remote.next(entry);
                if (membership.isExcluded(holder)) {
                    heap.removeRemoteBacklink(nextRef, holder);
                }
            }
        }
        if (nextRef == heap.refLimit()) {
            stage = Stage.OVER;
        }
    }
}
