package dev.backchain.gc.backlink;

import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.wire.Finish.Reason;
import dev.backchain.protocol.wire.SearchKind;
import it.unimi.dsi.fastutil.longs.LongArrayList;

/**
 * Steers a pass. It asks about the leads that the shares bring. When no lead is left it polls the nodes reached, and if
 * none has seen a touch, all that the pass has entered is garbage. How fast it asks, and when it gives up, depend on
 * what the pass is for.
 */
abstract sealed class Leader permits SuspectLeader, JointLeader, TracedLeader {
    static final int LEAST_CREDIT = 2;

    private static final int LONG_ABOVE_VISITS = 256;

    final LocalPass share;
    final Passes passes;
    final PendingQuestions leads = new PendingQuestions();
    final ReachedNodes guests = new ReachedNodes();

    /** Whether it can only wait for a node that does not answer. */
    boolean stalled;

    /** See {@link PassLimit}. */
    int placesGiven;

    // Questions: without an answer, of those the overdue, and all that have gone to other nodes.
    int open;
    int overdue;
    int asked;

    long visits;
    boolean stopped;
    boolean touched;
    boolean disturbed;

    /** Whether two questions have ever been open at once. */
    boolean wasWide;

    private final PeerLinks links;
    private long heardNanos;
    private boolean checked;
    private boolean askedAlone;
    private boolean polling;
    private int lastAnswerer;

    Leader(LocalPass share, Passes passes) {
        this.share = share;
        this.passes = passes;
        this.links = passes.context.links();
        this.heardNanos = passes.context.nowNanos();
    }

    /** Does what the answers so far call for. Returns how much of the budget it used. */
    abstract int advance(int budget);

    abstract boolean mayAsk();

    /** The visits that the next question allows. */
    abstract long credit();

    /** The pass is over, and the tables are on their way out. {@code suspect} is 0 if it has been freed. */
    abstract void ended(int suspect, Reason reason, long block);

    /** An answer has brought so many visits, and what {@link SearchRequest} calls a hint. */
    void learn(int moreVisits, long hint, boolean offered) {
        visits += moreVisits;
    }

    /** No answer has come for the time that makes a peer silent. */
    void timedOut() {
        disturbed = true;
    }

    /** The way back has come from a guest, which has dropped its table and owes no other answer. */
    void onLastWord(int from) {
        answered(from, SearchRequest.STOPPED, 1);
    }

    /** The way back has reached the suspect. */
    void cameBack(PathRenumbering way) {
        end(way.fromRoot ? Reason.ROOT : passes.rise != null ? Reason.LOWER : Reason.FOUND_LIVE, way.stoppedAt);
    }

    boolean mayStillHaveTable(int guest) {
        return true;
    }

    /** That node has not said what it did. */
    void handedOnBy(int life) {
        join(life);
        visits += LEAST_CREDIT;
    }

    final void start(int suspect) {
        share.leader = this;
        ask(SearchRequest.GO_ON, PendingQuestions.pack(links.self(), 0, 0, false));
        share.reach(suspect, 0, 0, 0, 0);
    }

    final void onAnswer(int from, RecordReader answer) {
        if (polling) {
            disturbed = true;
            throw new ProtocolException("an answer came when its pass had no question open");
        }
        int firstLead = 8 + answer.number(7);
        for (int i = 8; i < firstLead; i++) {
            handedOnBy(links.membership().learn(answer.number(i)));
        }
        for (int i = firstLead; i < answer.count(); i += 2) {
            links.membership().learn(Ids.home(answer.word(i + 1)));
            leads.add(answer.word(i), answer.word(i + 1));
        }
        join(from);
        learn(answer.number(3), answer.word(6), answer.word(5) != LivenessHints.NONE);
        answered(from, answer.number(1), answer.number(2));
    }

    final void onOwnAnswer(int flags, int questions, int moreVisits, long hint, LongArrayList found) {
        for (int i = 0; i < found.size(); i += 2) {
            leads.add(found.getLong(i), found.getLong(i + 1));
        }
        learn(moreVisits, hint, false);
        answered(links.self(), flags, questions);
    }

    final void onPolled(int from, boolean sawTouch) {
        if (polling) {
            answered(from, sawTouch ? SearchRequest.TOUCHED : 0, 1);
        }
    }

    /** The pass has to start again. */
    final void disturb(int byLife) {
        join(byLife);
        disturbed = true;
    }

    final boolean isLong() {
        return visits > LONG_ABOVE_VISITS;
    }

    final boolean isPolling() {
        return polling;
    }

    final boolean hasNothingToAsk() {
        return open == 0 && leads.isEmpty();
    }

    /** Called now and then. An answer that is overdue is still awaited, but holds up no other question. */
    final void checkTime() {
        if (checked && !stalled && placesGiven == 0) {
            passes.throttle.aged(this);
        }
        checked = true;
        long nowNanos = passes.context.nowNanos();
        if (!stalled && nowNanos - heardNanos >= passes.context.pace().silenceNanos()) {
            overdue = open;
            heardNanos = nowNanos;
            timedOut();
            passes.wake(share);
        }
    }

    /** The block that the pass started from, or 0 once that is freed. */
    final int suspect() {
        return share.first == 0 ? 0 : passes.entries.ref(share.first);
    }

    /** Returns how much of the budget it used. */
    final int followLeads(int budget) {
        int used = 0;
        for (; used < budget && mayAsk(); used++) {
            long id = leads.nextId();
            long lead = leads.takeNext();
            if (!links.isSilent(PendingQuestions.life(lead))
                    && !links.membership().isExcluded(PendingQuestions.life(lead))) {
                ask(id, lead);
            } else if (passes.context.keeps(BacklinkPlan.SILENCE)) {
                // What an excluded node held counts until the barrier drops its backlinks, which cuts this pass.
                leads.defer(id, lead);
            }
        }
        return used;
    }

    /** Every question has been answered, and no lead is left, not even a deferred one. */
    final void conclude() {
        if (touched || share.touched) {
            end(Reason.DISTURBED, 0);
        } else if (polling || !poll()) {
            passes.verdicts.condemn(suspect());
            end(Reason.GARBAGE, 0);
        }
    }

    final void end(Reason reason, long block) {
        int kind = reason == Reason.GARBAGE ? SearchKind.VERDICT_VALUE : SearchKind.END_VALUE;
        for (int i = 0; i < guests.size(); i++) {
            if (mayStillHaveTable(guests.get(i))) {
                links.send(guests.get(i), kind, 1).put(share.pass);
            }
        }
        int suspect = suspect();
        passes.close(share, reason == Reason.GARBAGE);
        ended(suspect, reason, block);
    }

    private void ask(long id, long lead) {
        int credit = (int) Math.min(credit(), Integer.MAX_VALUE);
        askedAlone = open == 0;
        wasWide |= !askedAlone;
        open++;
        if (PendingQuestions.life(lead) == links.self()) {
            share.inquiry.ask(id, lead, credit);
        } else {
            asked++;
            join(PendingQuestions.life(lead));
            passes.sendSearch(share, id, lead, credit, 0);
            passes.setStalled(this, false);
        }
    }

    private void answered(int from, int flags, int questions) {
        open = Math.max(0, open - questions);
        overdue = Math.min(overdue, open);
        stopped |= (flags & SearchRequest.STOPPED) != 0;
        touched |= (flags & SearchRequest.TOUCHED) != 0;
        lastAnswerer = from;
        heardNanos = passes.context.nowNanos();
        passes.setStalled(this, false);
    }

    /** Returns whether anybody had to be asked. A node that answered after all others were done has just said it. */
    private boolean poll() {
        polling = true;
        for (int i = 0; i < guests.size() && passes.context.keeps(BacklinkPlan.SECOND_POLL); i++) {
            if (!askedAlone || guests.get(i) != lastAnswerer) {
                open++;
                links.send(guests.get(i), SearchKind.POLL_VALUE, 1).put(share.pass);
            }
        }
        return open > 0;
    }

    private void join(int life) {
        if (life != links.self()) {
            guests.add(life);
        }
    }
}
