package dev.backchain.gc.backlink;

import dev.backchain.gc.backlink.SearchMessage.Changed;
import dev.backchain.gc.backlink.SearchMessage.End;
import dev.backchain.gc.backlink.SearchMessage.Live;
import dev.backchain.gc.backlink.SearchMessage.Poll;
import dev.backchain.gc.backlink.SearchMessage.Polled;
import dev.backchain.gc.backlink.SearchMessage.Ranked;
import dev.backchain.gc.backlink.SearchMessage.Risen;
import dev.backchain.gc.backlink.SearchMessage.Search;
import dev.backchain.gc.backlink.SearchMessage.Searched;
import dev.backchain.gc.backlink.SearchMessage.Verdict;
import dev.backchain.gc.backlink.SearchMessage.Watch;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.message.MessageDispatcher;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.function.Consumer;
import java.util.function.Function;

/** Takes each {@link SearchMessage} to the pass that it is for, and deals with those whose pass is over. */
final class SearchReceiver {
    private final BacklinkContext context;
    private final Passes passes;
    private final PeerLinks links;

    SearchReceiver(BacklinkContext context, Passes passes) {
        this.context = context;
        this.passes = passes;
        this.links = context.links();
    }

    void register(MessageDispatcher dispatcher) {
        dispatcher.on(Search.TYPE, (from, search) -> onSearch(search));
        dispatcher.on(Searched.TYPE, this::onSearched);
        dispatcher.on(Live.TYPE, this::onLive);
        dispatcher.on(Risen.TYPE, this::onRisen);
        dispatcher.on(Ranked.TYPE, this::onRanked);
        dispatcher.on(Poll.TYPE, this::onPoll);
        dispatcher.on(Polled.TYPE, (from, polled) -> ifLeading(polled, leader -> leader.onPolled(from, polled)));
        dispatcher.on(Verdict.TYPE, (from, verdict) -> ifTakingPart(verdict, pass -> close(pass, true)));
        dispatcher.on(End.TYPE, (from, end) -> ifTakingPart(end, pass -> close(pass, false)));
        dispatcher.on(Watch.TYPE, (from, watch) -> ifTakingPart(watch, LocalPass::watchForLoss));
        dispatcher.on(Changed.TYPE, this::onChanged);
    }

    private void onSearch(Search search) {
        LocalPass known = passes.find(search.pass());
        int leader = links.membership().learn(PassIds.leader(search.pass()));
        if (known == null && leader == links.self()) {
            sendEnd(search.pass(), search.forwarders());
        } else if (!links.membership().isExcluded(leader)) {
            Function<LocalPass, LocalSearch> newSearch = search.isTraced()
                    ? TracedSearch::new
                    : search.isJoint() ? JointSearch::new : context.hints()::newSearch;
            LocalPass pass = known != null ? known : passes.open(search.pass(), search.cutoff(), newSearch);
            pass.request().onSearch(search);
            pass.wake();
        }
    }

    /** If the pass is over, nodes that the leader did not know of have not been told so. */
    private void onSearched(int from, Searched answer) {
        if (!ifLeading(answer, leader -> leader.onRemoteAnswer(from, answer))
                && !answer.forwarders().isEmpty()) {
            links.send(from, new End(answer.pass()));
            sendEnd(answer.pass(), answer.forwarders());
        }
    }

    private void onChanged(int from, Changed changed) {
        if (!ifLeading(changed, leader -> leader.onChanged(from))) {
            links.send(from, new End(changed.pass()));
        }
    }

    /** A node with no table cannot vouch for its entries, so it answers that they were touched. */
    private void onPoll(int from, Poll poll) {
        LocalPass pass = passes.find(poll.pass());
        boolean touched = pass == null || pass.isTouched();
        links.send(from, new Polled(poll.pass(), touched, pass != null && !touched && pass.freeze()));
    }

    private void onLive(int from, Live live) {
        LocalPass pass = passes.find(live.pass());
        int ref = noteProxyValue(from, live.objectId(), live.proxyValue());
        if (pass == null) {
            // Another renumbering may have dropped this table, and have been ignored further on because of this one.
            int leader = links.membership().learn(PassIds.leader(live.pass()));
            if (leader != links.self() && !links.membership().isExcluded(leader)) {
                links.send(leader, new Changed(live.pass()));
            }
            return;
        }
        if (!(pass.search() instanceof SuspectSearch)) {
            throw new ProtocolException("a renumbering came to a pass that keeps no paths");
        }
        Leader leader = pass.leader();
        if (leader != null && live.isAnswer()) {
            leader.onAnsweredByLive(from);
        }
        int entry = ref == 0 ? 0 : context.tables().find(pass.table(), ref);
        if (entry == 0) {
            pass.reportChange();
        } else if (!pass.isRenumbering()) {
            long value = context.hints().renumberAfterProxy(ref, live.proxyValue());
            pass.renumber(
                    new PathRenumbering(pass, entry, value, live.fromRoot(), live.stoppedAtId(), live.tablesDropped()));
        }
        pass.wake();
    }

    private void onRisen(int from, Risen risen) {
        int ref = noteProxyValue(from, risen.objectId(), risen.proxyRank());
        if (ref != 0) {
            context.hints().lost(ref);
        }
    }

    private void onRanked(int from, Ranked ranked) {
        int ref = noteProxyValue(from, ranked.objectId(), ranked.proxyRank());
        ForwardRanking forward = context.forward();
        if (ref != 0 && forward != null) {
            forward.rank(ref, ranked.proxyRank() + 1);
        }
    }

    /** Returns false if this node does not lead the message's pass, or not any more. */
    private boolean ifLeading(SearchMessage message, Consumer<Leader> action) {
        LocalPass pass = passes.find(message.pass());
        if (pass == null || pass.leader() == null) {
            return false;
        }
        action.accept(pass.leader());
        pass.wake();
        return true;
    }

    private void ifTakingPart(SearchMessage message, Consumer<LocalPass> action) {
        LocalPass pass = passes.find(message.pass());
        if (pass != null && pass.leader() == null) {
            action.accept(pass);
        }
    }

    private static void close(LocalPass pass, boolean garbage) {
        pass.request().abandon();
        pass.close(garbage);
    }

    private void sendEnd(long pass, IntList lives) {
        lives.forEach((int life) -> {
            if (links.membership().learn(life) != links.self()) {
                links.send(life, new End(pass));
            }
        });
    }

    /** Notes what a holder says of its proxy. Returns the object, or 0 if that has no backlink from this holder. */
    private int noteProxyValue(int holder, long id, long value) {
        int ref = context.heap().find(id);
        int backlink = ref == 0 || context.heap().isProxy(ref)
                ? 0
                : context.heap().remoteBacklinks().find(ref, holder);
        if (backlink == 0) {
            return 0;
        }
        context.hints().onProxyValue(backlink, value);
        return ref;
    }
}
