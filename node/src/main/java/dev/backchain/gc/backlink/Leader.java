package dev.backchain.gc.backlink;

import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.wire.Finish.Reason;
import dev.backchain.protocol.wire.SearchKind;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Steers the pass of one suspect. It follows the leads oldest first: one at a time, and more at once only as the search
 * grows, so that a search which can stop soon does not run on elsewhere. When no lead is left it polls the nodes
 * reached, and if none has seen a touch, all that the pass has entered is garbage.
 */
final class Leader {
    private static final int LEAST_CREDIT = 2;
    private static final int JOINT_QUESTIONS_AT_ONCE = 8192;
    private static final int QUESTIONS_PER_WIDENING = 16;
    private static final int LONG_ABOVE_VISITS = 256;

    final Share share;

    /** Whether it can only wait for a node that does not answer. */
    boolean stalled;

    /** See {@link Throttle}. */
    int placesGiven;

    private final Passes passes;
    private final PeerLinks links;
    private final long suspectId;
    private int fuel;
    private final @Nullable Consumer<Status> whenShown;
    private final Leads leads = new Leads();
    private final Guests guests = new Guests();
    private int open;
    private int overdue;
    private int asked;
    private long visits;
    private long allowedVisits;
    private long riseAtVisits;
    private long slope;
    private long heardNanos;
    private boolean checked;
    private boolean offered;
    private boolean stopped;
    private boolean touched;
    private boolean disturbed;
    private boolean wasWide;
    private boolean askedAlone;
    private boolean polling;
    private int lastAnswerer;
    private int closedGuest;
    private boolean allClosed;

    /** {@code whenShown} is given for a search that a user has asked to see. */
    Leader(Share share, Passes passes, int suspect, int fuel, @Nullable Consumer<Status> whenShown) {
        this.share = share;
        this.passes = passes;
        this.links = passes.context.links();
        this.suspectId = passes.context.heap().id(suspect);
        this.fuel = fuel;
        this.whenShown = whenShown;
        this.heardNanos = passes.context.nowNanos();
        share.leader = this;
        ask(Inquiry.GO_ON, Leads.pack(links.self(), 0, 0, false));
        share.reach(suspect, 0, 0, 0, 0);
    }

    void onAnswer(int from, RecordReader answer) {
        int firstLead = 8 + answer.number(7);
        for (int i = 8; i < firstLead; i++) {
            handedOnBy(links.membership().learn(answer.number(i)));
        }
        for (int i = firstLead; i < answer.count(); i += 2) {
            links.membership().learn(Ids.home(answer.word(i + 1)));
            leads.add(answer.word(i), answer.word(i + 1));
        }
        hinted(answer.word(6));
        offered |= answer.word(5) != Evidence.NONE;
        join(from);
        answered(from, answer.number(1), answer.number(2), answer.number(3));
    }

    void onOwnAnswer(int flags, int questions, int moreVisits, long hint, LongArrayList found) {
        hinted(hint);
        for (int i = 0; i < found.size(); i += 2) {
            leads.add(found.getLong(i), found.getLong(i + 1));
        }
        answered(links.self(), flags, questions, moreVisits);
    }

    /** The way back has come from a guest, which has dropped its table and owes no other answer. */
    void onLastWord(int from) {
        closedGuest = from;
        answered(from, Inquiry.STOPPED, 1, 0);
    }

    void onPolled(int from, boolean sawTouch) {
        if (polling) {
            answered(from, sawTouch ? Inquiry.TOUCHED : 0, 1, 0);
        }
    }

    /** The pass has to start again. */
    void disturb(int byLife) {
        join(byLife);
        disturbed = true;
    }

    void abandon() {
        end(Reason.DISTURBED, 0);
    }

    void peersChanged() {
        leads.takeUpDeferred();
    }

    /** The way back has reached the suspect. */
    void cameBack(WayBack way) {
        if (!wasWide && stopped && way.tablesClosed == guests.size()) {
            allClosed = true;
        }
        end(way.fromRoot ? Reason.ROOT : passes.rise != null ? Reason.LOWER : Reason.FOUND_LIVE, way.stoppedAt);
    }

    /** Does what the answers so far call for. Returns how much of the budget it used. */
    int advance(int budget) {
        if (share.isJoint()) {
            return advanceJointly(budget);
        }
        int suspect = share.first == 0 ? 0 : passes.entries.ref(share.first);
        if (suspect == 0 || (whenShown == null && passes.isSettled(suspect))) {
            // Near its end the way back supports the suspect, and it alone knows why.
            if (suspect == 0 || share.wayBack == null || !share.wayBack.isUnderWay()) {
                end(Reason.SETTLED, 0);
            }
        } else if (disturbed) {
            end(Reason.DISTURBED, 0);
        } else if (whenShown != null || !stopped) {
            return pursue(suspect, budget);
        }
        return 0;
    }

    /** It waits for nothing that is silent, since each of its suspects will have a pass of its own. */
    private int advanceJointly(int budget) {
        int used = 0;
        for (; used < budget && mayAsk(); used++) {
            follow(leads.nextId(), leads.takeNext());
        }
        if (stopped || disturbed || touched || share.touched || leads.hasDeferred() || visits > allowedVisits) {
            end(Reason.DISTURBED, 0);
        } else if (open == 0 && leads.isEmpty()) {
            conclude(0);
        }
        return used;
    }

    private int pursue(int suspect, int budget) {
        if (whenShown == null && !polling && rises(suspect)) {
            end(Reason.ROSE, 0);
            return 1;
        }
        int used = 0;
        for (; used < budget && mayAsk(); used++) {
            follow(leads.nextId(), leads.takeNext());
        }
        if (open == 0 && leads.isEmpty()) {
            conclude(suspect);
        }
        return used;
    }

    boolean isLong() {
        return visits > LONG_ABOVE_VISITS;
    }

    boolean mayAsk() {
        boolean hasRoom =
                open - overdue <= (share.isJoint() ? JOINT_QUESTIONS_AT_ONCE : asked / QUESTIONS_PER_WIDENING);
        return !leads.isEmpty() && (whenShown != null || (hasRoom && !stopped));
    }

    /** Called now and then. An answer that is overdue is still awaited, but holds up no other question. */
    void checkTime() {
        if (checked && !stalled && placesGiven == 0) {
            passes.throttle.aged(this);
        }
        checked = true;
        if (stalled
                || passes.context.nowNanos() - heardNanos
                        < passes.context.pace().silenceNanos()) {
            return;
        }
        overdue = open;
        heardNanos = passes.context.nowNanos();
        if (whenShown != null || share.isJoint() || !passes.context.keeps(BacklinkPlan.SILENCE)) {
            disturbed = true;
        } else if (!mayAsk()) {
            stall();
        }
        passes.wake(share);
    }

    /** Each larger try costs about as much as the search has so far, so there are few of them. */
    private boolean rises(int suspect) {
        Rise rise = passes.rise;
        boolean hasOffer = offered;
        offered = false;
        if (rise == null || (open == 0 && leads.isEmpty())) {
            return false;
        }
        if (slope != Evidence.NONE && visits >= riseAtVisits && fuel > 0) {
            riseAtVisits = 4 * visits;
            int left = rise.lift(suspect, slope, visits, fuel - 1);
            fuel = left < 0 ? fuel : left;
            return left >= 0;
        }
        return hasOffer && rise.attempt(suspect);
    }

    private void follow(long id, long lead) {
        int life = Ids.home(lead);
        if (!links.isSilent(life) && !links.membership().isExcluded(life)) {
            ask(id, lead);
        } else if (passes.context.keeps(BacklinkPlan.SILENCE)) {
            // What an excluded node held counts until the barrier drops its backlinks, which cuts this pass.
            leads.defer(id, lead);
        }
    }

    private void ask(long id, long lead) {
        long part = share.isJoint()
                ? Math.max(0, allowedVisits - visits) / (1 + guests.size())
                : visits / (1 + open - overdue + leads.size());
        int credit = whenShown != null ? Inquiry.SHOWN : (int) Math.min(LEAST_CREDIT + part, Integer.MAX_VALUE);
        askedAlone = open == 0;
        wasWide |= !askedAlone;
        open++;
        if (Ids.home(lead) == links.self()) {
            share.inquiry.ask(id, lead, credit);
        } else {
            asked++;
            join(Ids.home(lead));
            passes.sendSearch(share, id, lead, credit, 0);
            passes.setStalled(this, false);
        }
    }

    private void answered(int from, int flags, int questions, int moreVisits) {
        open = Math.max(0, open - questions);
        overdue = Math.min(overdue, open);
        visits += moreVisits;
        if (!share.isJoint()) {
            passes.crowd.repay(moreVisits);
        }
        stopped |= (flags & Inquiry.STOPPED) != 0;
        touched |= (flags & Inquiry.TOUCHED) != 0;
        lastAnswerer = from;
        heardNanos = passes.context.nowNanos();
        passes.setStalled(this, false);
    }

    private void conclude(int suspect) {
        if (whenShown != null && (stopped || leads.hasDeferred())) {
            end(Reason.ROOT, 0);
        } else if (touched || share.touched) {
            end(Reason.DISTURBED, 0);
        } else if (leads.hasDeferred()) {
            stall();
        } else if (polling || !poll()) {
            passes.condemn(suspect);
            end(Reason.GARBAGE, 0);
        }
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

    /** There is no deadline. But a loss may part the suspect from what the pass waits for, so it must hear of those. */
    private void stall() {
        if (!stalled) {
            passes.finishes.add(suspectId, Reason.WAITING, 0);
        }
        passes.setStalled(this, true);
        guests.forEachNew(life -> links.send(life, SearchKind.WATCH_VALUE, 1).put(share.pass));
        passes.watch(share);
    }

    private void hinted(long hint) {
        if (share.isJoint()) {
            allowedVisits += hint * Crowd.VISITS_PER_SUSPECT;
        } else {
            slope = Math.max(slope, hint);
        }
    }

    /** That node has not said what it did. A joint pass is handed on only by one that has met suspects enough. */
    void handedOnBy(int life) {
        join(life);
        visits += 2;
        allowedVisits += 2;
    }

    private void join(int life) {
        if (life != links.self()) {
            guests.add(life);
        }
    }

    private void end(Reason reason, long block) {
        int kind = reason == Reason.GARBAGE ? SearchKind.VERDICT_VALUE : SearchKind.END_VALUE;
        for (int i = 0; i < guests.size() && !allClosed; i++) {
            if (guests.get(i) != closedGuest || wasWide) {
                links.send(guests.get(i), kind, 1).put(share.pass);
            }
        }
        int suspect = share.first == 0 ? 0 : passes.entries.ref(share.first);
        passes.close(share, reason == Reason.GARBAGE);
        if (whenShown != null) {
            whenShown.accept(disturbed ? Status.UNREACHABLE : Status.OK);
        } else if (share.isJoint() && reason == Reason.GARBAGE) {
            passes.finishes.add(suspectId, reason, block);
        } else if (share.isJoint()) {
            passes.crowd.lost(visits);
        } else {
            passes.finishes.add(suspectId, reason, block);
            passes.handBack(suspect, fuel, reason == Reason.DISTURBED);
        }
    }
}
