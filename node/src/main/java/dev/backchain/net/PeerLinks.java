package dev.backchain.net;

import dev.backchain.protocol.Frame;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.message.Message;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** All links of one node. A link exists only once it is used, and an idle one sends nothing. */
public final class PeerLinks {
    /** The records of one frame, in their turn. */
    public record Delivery(int from, Records records) {}

    private final int self;
    private final Membership membership;
    private final Network network;
    private final long silenceNanos;
    private final Traffic traffic = new Traffic();
    private final @Nullable PeerLink[] byNode;
    private final List<PeerLink> active = new ArrayList<>();
    private final ArrayDeque<Delivery> inbox = new ArrayDeque<>();
    private int silenceVersion;
    private boolean probing = true;

    public PeerLinks(int self, Membership membership, Network network, long silenceNanos) {
        this.self = self;
        this.membership = membership;
        this.network = network;
        this.silenceNanos = silenceNanos;
        this.byNode = new PeerLink[membership.nodes() + 1];
    }

    public int self() {
        return self;
    }

    public Membership membership() {
        return membership;
    }

    public long silenceNanos() {
        return silenceNanos;
    }

    public Traffic traffic() {
        return traffic;
    }

    /** Queues a message for another life. One for an excluded life goes nowhere. */
    public void send(int life, Message message) {
        assert life != self : "a node sends no message to itself";
        if (!membership.isExcluded(life)) {
            activate(life).send(message);
        }
    }

    /** Like {@link #send}, for a plug-in's record of bare words. */
    public void sendWords(int life, int kind, long... words) {
        if (!membership.isExcluded(life)) {
            activate(life).sendWords(kind, words);
        }
    }

    /** Sends a message that is answered at once. Until {@link #answered}, the peer is probed, so that it falls silent if it dies. */
    public void ask(int life, Message message) {
        expectAnswer(life);
        send(life, message);
    }

    public void expectAnswer(int life) {
        if (probing && !membership.isExcluded(life)) {
            activate(life).answersOwed++;
        }
    }

    public void answered(int life) {
        PeerLink link = find(life);
        if (link != null && link.answersOwed > 0) {
            link.answersOwed--;
        }
    }

    /** Makes sure that this life falls silent if it is gone. */
    public void probe(int life) {
        if (!membership.isExcluded(life)) {
            activate(life).probe();
        }
    }

    /** Switches a safeguard off. */
    public void stopProbing() {
        probing = false;
    }

    /** See {@link Network#window}. */
    public int window() {
        return network.window();
    }

    /** Queues a frame's records, unless they are a repeat or their sender is excluded. */
    public void receive(int from, Frame frame, long nowNanos) {
        if (Ids.node(from) == Ids.node(self)) {
            throw new ProtocolException("a frame from this very node");
        }
        if (membership.isExcluded(membership.learn(from))) {
            return;
        }
        PeerLink link = activate(from);
        boolean wasSilent = link.isSilent();
        if (link.accept(frame, nowNanos)) {
            inbox.add(new Delivery(from, frame.records()));
        }
        if (wasSilent && !link.isSilent()) {
            silenceVersion++;
        }
    }

    /** The next frame to handle, which is acknowledged from now on; or null. */
    public @Nullable Delivery take(long nowNanos) {
        Delivery delivery;
        do {
            delivery = inbox.poll();
        } while (delivery != null && membership.isExcluded(delivery.from));
        if (delivery == null) {
            return null;
        }
        PeerLink link = activate(delivery.from);
        link.handled(delivery.records, nowNanos);
        Records whole = link.reassemble(delivery.records);
        return whole.equals(delivery.records) ? delivery : new Delivery(delivery.from, whole);
    }

    public boolean hasFramesToHandle() {
        return !inbox.isEmpty();
    }

    /** There is a new connection to this life. */
    public void connected(int life) {
        PeerLink link = find(life);
        if (link != null) {
            link.resend();
        }
    }

    /** Sends what the windows allow, and returns when to call again at the latest. */
    public long flush(long nowNanos, boolean acknowledgeNow) {
        long wakeAtNanos = Long.MAX_VALUE;
        int kept = 0;
        for (int i = 0; i < active.size(); i++) {
            PeerLink link = active.get(i);
            if (membership.isExcluded(link.life)) {
                forget(link);
                continue;
            }
            link.flush(nowNanos, acknowledgeNow, silenceNanos);
            if (link.fallsSilent(nowNanos, silenceNanos)) {
                silenceVersion++;
                wakeAtNanos = nowNanos;
            }
            wakeAtNanos = Math.min(wakeAtNanos, link.wakeAtNanos(silenceNanos));
            link.isActive = !link.isIdle();
            if (link.isActive && kept++ != i) {
                active.set(kept - 1, link);
            }
        }
        while (active.size() > kept) {
            active.remove(active.size() - 1);
        }
        return wakeAtNanos;
    }

    /** Whether this life has left frames unacknowledged for too long. That is never a reason to free anything. */
    public boolean isSilent(int life) {
        PeerLink link = find(life);
        return link != null && link.isSilent();
    }

    /** Changes whenever a peer falls silent or is heard again. */
    public int silenceVersion() {
        return silenceVersion;
    }

    public int[] silentLives() {
        return lives(active, PeerLink::isSilent);
    }

    /** The lives that this node has exchanged anything with. */
    public int[] linkedLives() {
        List<PeerLink> links = new ArrayList<>();
        for (PeerLink link : byNode) {
            if (link != null) {
                links.add(link);
            }
        }
        return lives(links, link -> true);
    }

    /** Whether all that was sent has been handled, but for what was sent to silent peers. */
    public boolean isDelivered() {
        return lives(active, link -> link.isDelivering() && !link.isSilent()).length == 0;
    }

    /** The same for the records that may lead to a free, whatever else a busy program has under way. */
    public boolean areCollectorRecordsDelivered() {
        return lives(active, link -> link.isDeliveringCollectorRecords() && !link.isSilent()).length == 0;
    }

    /** The lives that have been asked something, and have yet to answer. */
    public int[] awaitedLives() {
        return lives(active, link -> link.answersOwed > 0);
    }

    /** Full frames that wait for room in the window. */
    public int backlogFrames(int life) {
        PeerLink link = find(life);
        return link == null ? 0 : link.backlogFrames();
    }

    public long framesSent(int life) {
        PeerLink link = find(life);
        return link == null ? 0 : link.framesSent();
    }

    public long framesHandled(int life) {
        PeerLink link = find(life);
        return link == null ? 0 : link.framesHandled();
    }

    /** When a frame last came from this life. */
    public long heardNanos(int life) {
        PeerLink link = find(life);
        return link == null ? 0 : link.heardNanos();
    }

    private int[] lives(List<PeerLink> links, Predicate<PeerLink> wanted) {
        IntArrayList lives = new IntArrayList();
        for (PeerLink link : links) {
            if (wanted.test(link) && !membership.isExcluded(link.life)) {
                lives.add(link.life);
            }
        }
        return lives.toIntArray();
    }

    private @Nullable PeerLink find(int life) {
        PeerLink link = byNode[Ids.node(life)];
        return link != null && link.life == life && !membership.isExcluded(life) ? link : null;
    }

    private void forget(PeerLink link) {
        if (link.equals(byNode[Ids.node(link.life)])) {
            byNode[Ids.node(link.life)] = null;
        }
    }

    private PeerLink activate(int life) {
        PeerLink link = byNode[Ids.node(life)];
        if (link == null || link.life != life) {
            link = new PeerLink(life, network, traffic);
            byNode[Ids.node(life)] = link;
        }
        if (!link.isActive) {
            link.isActive = true;
            active.add(link);
        }
        return link;
    }
}
