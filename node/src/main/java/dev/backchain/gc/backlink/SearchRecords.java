package dev.backchain.gc.backlink;

import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.wire.SearchKind;
import org.jspecify.annotations.Nullable;

/** Takes each record of the backward search to the share or the leader that it is for. */
final class SearchRecords {
    private final Passes passes;
    private final Heap heap;
    private final PeerLinks links;

    SearchRecords(Passes passes) {
        this.passes = passes;
        this.heap = passes.context.heap();
        this.links = passes.context.links();
    }

    void receive(int from, RecordReader record) {
        long pass = record.word(0);
        LocalPass share = passes.find(pass);
        switch (record.kind()) {
            case SearchKind.SEARCH_VALUE -> onSearch(pass, share, record);
            case SearchKind.LIVE_VALUE -> onLive(from, share, record);
            case SearchKind.RISEN_VALUE -> onRisen(from, record);
            case SearchKind.SEARCHED_VALUE, SearchKind.POLLED_VALUE, SearchKind.CHANGED_VALUE ->
                forLeader(from, share, record);
            case SearchKind.POLL_VALUE ->
                links.send(from, SearchKind.POLLED_VALUE, 2).put(pass).put(share == null || share.touched ? 1 : 0);
            case SearchKind.WATCH_VALUE, SearchKind.VERDICT_VALUE, SearchKind.END_VALUE -> {
                if (share != null && share.leader == null) {
                    forGuest(share, record.kind());
                }
            }
            default -> throw record.unknownKind();
        }
    }

    private void onSearch(long pass, @Nullable LocalPass known, RecordReader search) {
        int leader = links.membership().learn(PassIds.leader(pass));
        if (known == null && leader == links.self()) {
            tellOver(pass, search, 6, search.count());
        } else if (!links.membership().isExcluded(leader)) {
            LocalPass share = known != null ? known : passes.open(pass, value(search, 2));
            share.inquiry.onSearch(search);
            passes.wake(share);
        }
    }

    private void onLive(int from, @Nullable LocalPass share, RecordReader live) {
        int flags = live.number(3);
        int ref = hear(from, live.word(1), value(live, 2));
        if (share == null) {
            // Another way back may have closed this table, and have been dropped in favour of this one.
            int leader = links.membership().learn(PassIds.leader(live.word(0)));
            if (leader != links.self() && !links.membership().isExcluded(leader)) {
                links.send(leader, SearchKind.CHANGED_VALUE, 1).put(live.word(0));
            }
            return;
        }
        if (share.leader != null && (flags & PathRenumbering.ANSWERS) != 0) {
            share.leader.onLastWord(from);
        }
        int entry = ref == 0 ? 0 : passes.entries.find(share, ref);
        if (entry == 0) {
            passes.tellChanged(share);
        } else if (share.wayBack == null || !share.wayBack.isUnderWay()) {
            share.wayBack = new PathRenumbering(
                    share, passes, (flags & PathRenumbering.ROOT) != 0, live.word(4), live.number(5));
            share.wayBack.arriveAt(entry, live.word(2));
        }
        passes.wake(share);
    }

    private void onRisen(int from, RecordReader risen) {
        int ref = hear(from, risen.word(1), value(risen, 2));
        if (ref != 0 && passes.rise != null) {
            passes.rise.follow(ref, risen.word(2), Math.min(risen.number(3), RankRaiser.AFRESH));
        }
    }

    private void forLeader(int from, @Nullable LocalPass share, RecordReader record) {
        Leader leader = share == null ? null : share.leader;
        boolean isAnswer = record.kind() == SearchKind.SEARCHED_VALUE;
        if (isAnswer && record.word(5) != LivenessHints.NONE) {
            hear(from, record.word(4), value(record, 5));
        }
        if (leader == null) {
            // Those that the leader did not know of have not been told.
            if (isAnswer ? record.number(7) > 0 : record.kind() == SearchKind.CHANGED_VALUE) {
                links.send(from, SearchKind.END_VALUE, 1).put(record.word(0));
                tellOver(record.word(0), record, 8, isAnswer ? 8 + record.number(7) : 0);
            }
            return;
        }
        if (isAnswer) {
            leader.onAnswer(from, record);
        } else if (record.kind() == SearchKind.POLLED_VALUE) {
            leader.onPolled(from, record.word(1) != 0);
        } else {
            leader.disturb(from);
        }
        passes.wake(leader.share);
    }

    private void forGuest(LocalPass share, int kind) {
        if (kind == SearchKind.WATCH_VALUE) {
            passes.watch(share);
        } else {
            share.inquiry.giveUp();
            passes.close(share, kind == SearchKind.VERDICT_VALUE);
        }
    }

    private void tellOver(long pass, RecordReader lives, int first, int end) {
        for (int i = first; i < end; i++) {
            if (links.membership().learn(lives.number(i)) != links.self()) {
                links.send(lives.number(i), SearchKind.END_VALUE, 1).put(pass);
            }
        }
    }

    /** Notes what a holder says of its proxy. Returns the object, or 0 if it has no such backlink. */
    private int hear(int holder, long id, long value) {
        int ref = Ids.home(id) == links.self() ? heap.find(id) : 0;
        int backlink = ref == 0 ? 0 : heap.remoteBacklinks().find(ref, holder);
        if (backlink == 0) {
            return 0;
        }
        passes.evidence.heard(backlink, value);
        return ref;
    }

    private static long value(RecordReader record, int index) {
        if (record.word(index) < 0 || record.word(index) > Suspects.MAX_NUMBER) {
            throw new ProtocolException("a rank is out of range");
        }
        return record.word(index);
    }
}
