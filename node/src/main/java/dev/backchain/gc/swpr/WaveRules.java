package dev.backchain.gc.swpr;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.swpr.Member.Sender;
import dev.backchain.gc.swpr.Member.State;
import dev.backchain.gc.swpr.SwprMessage.Return;
import dev.backchain.heap.Blocks;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What a block does when a message reaches it along an edge. A message within a node is a call of the same method. No rule sends
 * a wave on: it puts the block into the queue of the {@link WaveSender}, so nothing recurses.
 *
 * <p>Why it is safe: a phantom block has no root, and leaves its collection as soon as the program touches it. A recovering wave
 * counts only if the wave before it ended undisturbed, so all its blocks were phantom before it began. If each then gets RECOVER
 * along every one of its edges, nothing else pointed to any of them at that moment.
 */
final class WaveRules {
    private final CollectorContext context;
    private final Blocks blocks;
    private final EdgeCounts counts;
    private final Members members;
    private final IntConsumer suspects;
    private long tickets;

    WaveRules(CollectorContext context, EdgeCounts counts, Members members, IntConsumer suspects) {
        this.context = context;
        this.blocks = context.blocks();
        this.counts = counts;
        this.members = members;
        this.suspects = suspects;
    }

    void initiate(int ref, Wave wave) {
        counts.toggle(ref);
        enter(members.findOrAdd(ref, wave), wave, null);
    }

    /** The program has used the block. */
    void touch(int ref) {
        Member member = members.findPhantom(ref);
        if (member != null) {
            leave(member);
        } else {
            reviveIfDeletedProxy(ref);
        }
    }

    /** PHANTOMIZE, CLAIM or RECOVER. */
    void onWave(Sender sender, Wave wave) {
        int ref = sender.edge().target();
        boolean wasPhantom = Edge.isPhantom(counts.word(sender.edge()));
        counts.replace(sender.edge(), Edge.PHANTOM);
        Member member = members.findPhantom(ref);
        if (member == null) {
            onWaveFromOutside(sender, wave, !wasPhantom && !wave.recovers());
        } else if (!member.wave.isBefore(wave)) {
            if (wave.recovers() && wave.equals(member.wave)) {
                member.recovered++;
                members.enqueue(member);
            }
            answer(sender, false);
        } else if (wave.recovers() && counts.isSupported(ref)) {
            members.raiseFloor(ref, wave);
            leave(member);
            answer(sender, false);
        } else {
            boolean hasMissedAWave = wave.recovers() && !wave.equals(member.wave.next());
            enter(member, wave, sender);
            member.isDisturbed = hasMissedAWave;
        }
    }

    /** A BUILD of a lower collection only adds support, which the block's own next RECOVER will find, if it is still there then. */
    void onBuild(Edge edge, Wave wave, long weight) {
        counts.replace(edge, weight);
        Member member = members.findPhantom(edge.target());
        if (member == null) {
            reviveIfDeletedProxy(edge.target());
            suspectIfUnsupported(edge.target());
            return;
        }
        counts.toggle(member.ref);
        if (member.wave.recovers() || !wave.isOfLowerCollection(member.wave)) {
            leave(member);
        }
    }

    void onDelete(Edge edge, Wave wave) {
        counts.replace(edge, Edge.DELETED);
        Member member = members.findPhantom(edge.target());
        if (member != null && member.wave.equals(wave)) {
            changeState(member, State.DELETING);
        }
    }

    void onReturn(int ref, long ticket, boolean isDisturbed) {
        Member member = members.findPhantom(ref);
        if (member != null && member.ticket == ticket) {
            member.isDisturbed |= isDisturbed;
            if (--member.awaitedReturns == 0) {
                members.enqueue(member);
            }
        }
    }

    /** The block has sent its wave along all its edges. It may be able to answer its parent, or as initiator to go on. */
    void advance(Member member) {
        // An edge of a lower collection brings no RECOVER. The block waits until that collection builds it or deletes
        // it.
        if (member.awaitedReturns > 0
                || (member.wave.recovers() && member.recovered < counts.phantomEdges(member.ref))) {
            return;
        }
        if (!member.isInitiator) {
            answerParent(member, member.isDisturbed);
        } else if (counts.isSupported(member.ref)) {
            leave(member);
        } else if (!member.wave.recovers()) {
            // After a disturbed wave this one proves nothing. But it waits for the collections that it has met, where
            // claiming again would race them.
            boolean wasDisturbed = member.isDisturbed;
            enter(member, member.wave.next(), null);
            member.isDisturbed = wasDisturbed;
        } else if (member.isDisturbed) {
            enter(member, member.wave.next(), null);
        } else {
            changeState(member, State.DELETING);
        }
    }

    /** The block counts as live for now: it leaves its collection, and builds its edges. */
    void leave(Member member) {
        answerParent(member, true);
        members.raiseFloor(member.ref, member.wave.justAbove());
        changeState(member, State.BUILDING);
    }

    /** Does nothing if the parent has had its answer. */
    void answerParent(Member member, boolean isDisturbed) {
        Sender parent = member.parent;
        member.parent = null;
        if (parent != null) {
            answer(parent, isDisturbed);
        }
    }

    void suspectIfUnsupported(int ref) {
        if (!counts.isSupported(ref) && members.findPhantom(ref) == null) {
            suspects.accept(ref);
        }
    }

    /** A block that this wave has robbed of its last strong edge joins, unless it has no slots and so is on no cycle. */
    private void onWaveFromOutside(Sender sender, Wave wave, boolean phantomizes) {
        int ref = sender.edge().target();
        reviveIfDeletedProxy(ref);
        boolean mayJoin = phantomizes
                && !wave.isOfLowerCollection(members.floor(ref))
                && (blocks.isProxy(ref) || blocks.slots(ref) > 0)
                && !context.isCondemned(ref)
                && !members.isDeleted(ref);
        if (mayJoin && !counts.isSupported(ref)) {
            counts.toggle(ref);
            enter(members.findOrAdd(ref, wave), wave, sender);
        } else {
            context.visit();
            members.raiseFloor(ref, wave);
            suspectIfUnsupported(ref);
            answer(sender, false);
        }
    }

    /** Its object may be sent here again. Or an exclusion has broken off the deletion, and what points to it starts anew. */
    private void reviveIfDeletedProxy(int ref) {
        Member member = members.find(ref);
        if (member != null && members.isDeleted(ref) && blocks.isProxy(ref)) {
            leave(member);
        }
    }

    /** Without a parent the block is the initiator. */
    private void enter(Member member, Wave wave, @Nullable Sender parent) {
        answerParent(member, true);
        member.wave = wave;
        member.parent = parent;
        member.isInitiator = parent == null;
        member.ticket = ++tickets;
        member.awaitedReturns = 0;
        member.recovered = parent == null ? 0 : 1;
        member.isDisturbed = false;
        changeState(member, State.PHANTOM);
    }

    private void changeState(Member member, State state) {
        context.visit();
        member.visits++;
        member.state = state;
        member.nextEdge = 0;
        members.enqueue(member);
    }

    private void answer(Sender sender, boolean isDisturbed) {
        Edge edge = sender.edge();
        if (edge.isRemote()) {
            new Return(blocks.id(edge.target()), sender.ticket(), isDisturbed).sendTo(context, edge.place());
        } else {
            onReturn(edge.source(), sender.ticket(), isDisturbed);
        }
    }
}
