package dev.backchain.gc.backlink;

import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.SearchKind;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArraySet;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntSet;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What a share has been asked, and what it has to answer. A question gives it some credit of visits. The answer brings
 * the leader <em>leads</em>: remote backlinks that have been met, and "go on here" if the credit ran out.
 */
final class SearchRequest {
    /** The flags of an answer. */
    static final int STOPPED = 1;

    static final int TOUCHED = 2;

    /** In place of a credit: the search is shown, and has no limit. */
    static final int SHOWN = 0;

    /** In place of an id. */
    static final long GO_ON = 0;

    private static final int LEAST_WORDS_IN_A_PART = 4;
    private static final int MOST_HANDED_ON = 64;

    /** A small search asks about a new lead at once, before it wanders further through this node. */
    private static final int EAGER_BELOW_CREDIT = 16;

    private final LocalPass share;
    private final Passes passes;
    private final PeerLinks links;

    /** Pairs of words, as in {@link PendingQuestions}. */
    private final LongArrayList leads = new LongArrayList();

    private boolean eager;

    /** Part of the answer is on its way to the leader, and the rest must not overtake it by another link. */
    private boolean partlyAnswered;

    /** The nodes that have handed an open question on, and so are in the pass without its leader knowing. */
    private @Nullable IntArrayList trail;

    private @Nullable IntSet handedTo;
    private int open;
    private int credit;
    private int visits;
    private long leadersView;
    private long suspectsId;

    /** What the leader may learn from: the rank at a long slope, or in a joint pass how many suspects it has met. */
    private long hint;

    SearchRequest(LocalPass share, Passes passes) {
        this.share = share;
        this.passes = passes;
        this.links = passes.context.links();
    }

    boolean areOpen() {
        return open > 0;
    }

    void onSearch(RecordReader search) {
        leadersView = search.word(5);
        for (int i = 6; i < search.count(); i++) {
            int life = links.membership().learn(search.number(i));
            if (share.leader != null) {
                // At once, since the pass may end before this question is answered.
                share.leader.handedOnBy(life);
            } else {
                trail = trail != null ? trail : new IntArrayList(search.count());
                trail.add(life);
            }
        }
        ask(search.word(1), search.word(3), search.number(4));
    }

    /** With no proxy for the object, its release is on the way to its home. */
    void ask(long id, long lead, int moreCredit) {
        int depth = PendingQuestions.depth(lead);
        open++;
        credit = moreCredit == SHOWN || share.isPlain() ? Integer.MAX_VALUE : Math.max(credit, moreCredit);
        if (moreCredit == SHOWN) {
            passes.trace(share).witness(depth);
        }
        Heap heap = passes.context.heap();
        int proxy = id == GO_ON || share.wayBack != null || Ids.home(id) == links.self() ? 0 : heap.find(id);
        if (proxy != 0
                && share.reach(proxy, 0, 0, depth, PendingQuestions.descent(lead))
                && depth == 1
                && share.trace == null
                && !share.isJoint()) {
            suspectsId = id;
        }
    }

    boolean spendCredit() {
        if (credit == 0 || eager) {
            return false;
        }
        credit--;
        visits++;
        return true;
    }

    void addLead(long id, long lead) {
        leads.add(id);
        leads.add(lead);
        if (PendingQuestions.isNew(lead) && credit < EAGER_BELOW_CREDIT) {
            eager = true;
        }
    }

    void slopeAt(long rank) {
        hint = Math.max(hint, rank);
    }

    void metSuspect() {
        hint++;
    }

    /** In a wide search the other nodes should not have to wait for the whole answer. */
    void passOnLeads() {
        if (leads.size()
                        >= Math.max(LEAST_WORDS_IN_A_PART, passes.context.pace().stepBudget() / 2)
                && share.trace == null) {
            send(0);
            partlyAnswered = true;
        }
    }

    void answer() {
        if (share.trace != null) {
            share.trace.addLeads(this);
        } else if (share.wayBack != null) {
            leads.clear();
        } else if (share.hasUnexamined()) {
            addLead(GO_ON, PendingQuestions.pack(links.self(), share.nextDepth(), 0, false));
        }
        if (!handOn()) {
            send(open);
        }
        open = 0;
        credit = 0;
        partlyAnswered = false;
    }

    /** Forgets the open question if there is only one, and the leader knows where it went. */
    boolean takeOnlyOne() {
        boolean only = open == 1 && trail == null;
        open = only ? 0 : open;
        return only;
    }

    /** The pass is over, but the leader must still learn who else has to be told so. */
    void giveUp() {
        if (trail != null) {
            leads.clear();
            send(open);
        }
    }

    void forEachHandedTo(IntConsumer action) {
        if (handedTo != null) {
            handedTo.forEach(action);
        }
    }

    /**
     * With a single lead there is nothing for the leader to choose, so the question goes straight on. Only among nodes
     * with one view: then an exclusion that cuts the trail is news to all of them, and each tells the leader.
     */
    private boolean handOn() {
        if (leads.size() != 2 || open != 1 || credit == 0 || suspectsId != 0 || share.leader != null) {
            return false;
        }
        int next = Ids.home(leads.getLong(1));
        int[] before = trail == null ? IntArrays.EMPTY_ARRAY : trail.toIntArray();
        if (before.length == MOST_HANDED_ON
                || share.trace != null
                || (share.isJoint() && visits > hint * JointLeader.VISITS_PER_SUSPECT)
                || partlyAnswered
                || share.watched
                || share.touched
                || leadersView != passes.view()
                || links.isSilent(next)
                || links.membership().isExcluded(next)) {
            return false;
        }
        passes.sendSearch(share, leads.getLong(0), leads.getLong(1), credit, before.length + 1)
                .putAll(before)
                .put(links.self());
        handedTo = handedTo != null ? handedTo : new IntArraySet(1);
        handedTo.add(next);
        forgetAnswered();
        return true;
    }

    private void send(int answered) {
        boolean stopped = share.wayBack != null || (share.trace != null && share.trace.metRoot());
        int flags = (stopped ? STOPPED : 0) | (share.touched ? TOUCHED : 0);
        int[] before = trail == null ? IntArrays.EMPTY_ARRAY : trail.toIntArray();
        if (share.leader != null) {
            share.leader.onOwnAnswer(flags, answered, visits, hint, leads);
        } else {
            int proxy = suspectsId == 0 ? 0 : passes.context.heap().find(suspectsId);
            Records answer = links.send(
                            PassIds.leader(share.pass), SearchKind.SEARCHED_VALUE, 8 + before.length + leads.size())
                    .put(share.pass)
                    .put(flags)
                    .put(answered)
                    .put(visits)
                    .put(suspectsId)
                    .put(proxy == 0 ? LivenessHints.NONE : passes.evidence.offer(proxy))
                    .put(hint)
                    .put(before.length)
                    .putAll(before);
            for (int i = 0; i < leads.size(); i++) {
                answer.put(leads.getLong(i));
            }
        }
        forgetAnswered();
    }

    private void forgetAnswered() {
        leads.clear();
        eager = false;
        visits = 0;
        suspectsId = 0;
        hint = 0;
        trail = null;
    }
}
