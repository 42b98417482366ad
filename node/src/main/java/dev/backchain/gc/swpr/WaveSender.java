package dev.backchain.gc.swpr;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.swpr.Member.Sender;
import dev.backchain.gc.swpr.Member.State;
import dev.backchain.gc.swpr.SwprMessage.Forward;
import dev.backchain.gc.swpr.SwprMessage.Kind;
import dev.backchain.heap.Blocks;

/** Takes the queued blocks in turn, and tells the targets of each what state and wave it is in now. */
record WaveSender(CollectorContext context, EdgeCounts counts, Members members, WaveRules rules, Outcomes outcomes) {
    /** Hears of a block that is done with its collection. */
    interface Outcomes {
        void built(Member member);

        void deleted(int ref);
    }

    /** Returns how much of the budget it used. */
    int step(int budget) {
        int used = 0;
        for (; used < budget && members.hasQueued(); used++) {
            Member member = members.dequeue();
            if (member != null && member.state != State.DELETED) {
                used += tellTargets(member, budget - used);
            }
        }
        return used;
    }

    private int tellTargets(Member member, int budget) {
        Blocks blocks = context.blocks();
        boolean isProxy = blocks.isProxy(member.ref);
        int edges = isProxy ? 1 : blocks.slots(member.ref);
        int used = 0;
        for (; used < budget && member.nextEdge < edges; used++) {
            int slot = member.nextEdge++;
            if (isProxy) {
                tellHome(member);
            } else if (blocks.slot(member.ref, slot) != 0) {
                tell(member, new Edge(member.ref, slot, blocks.slot(member.ref, slot)));
            }
        }
        if (member.nextEdge < edges) {
            members.enqueue(member);
        } else {
            finish(member, isProxy);
        }
        return used;
    }

    private void finish(Member member, boolean isProxy) {
        if (member.isPhantom()) {
            rules.advance(member);
        } else if (member.state == State.BUILDING) {
            members.remove(member);
            outcomes.built(member);
        } else {
            member.state = State.DELETED;
            if (!isProxy) {
                members.remove(member);
            }
            outcomes.deleted(member.ref);
        }
    }

    private void tell(Member member, Edge edge) {
        if (member.isPhantom()) {
            member.awaitedReturns++;
            rules.onWave(new Sender(edge, member.ticket), member.wave);
        } else if (member.state == State.BUILDING) {
            rules.onBuild(edge, member.wave, counts.weight(member.ref));
        } else {
            rules.onDelete(edge, member.wave);
        }
    }

    private void tellHome(Member member) {
        long id = context.blocks().id(member.ref);
        if (context.isExcluded(context.home(id))) {
            return;
        }
        Forward message;
        if (member.isPhantom()) {
            Kind kind = member.wave.recovers() ? Kind.RECOVER : member.hasPhantomEdge ? Kind.CLAIM : Kind.PHANTOMIZE;
            message = new Forward(kind, id, member.wave, member.ticket);
            member.awaitedReturns++;
        } else if (member.state == State.BUILDING) {
            message = new Forward(Kind.BUILD, id, member.wave, counts.weight(member.ref));
        } else {
            message = new Forward(Kind.DELETE, id, member.wave, 0);
        }
        member.hasPhantomEdge = member.state != State.BUILDING;
        message.sendTo(context, context.home(id));
    }
}
