package dev.backchain.gc.backlink;

import dev.backchain.gc.CollectorContext;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.wire.SearchKind;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;

/**
 * Finds out when a pass is over, by Mattern's four counters: two successive polls must show idle nodes, and the same
 * number of search messages sent and received. Then there was a moment between them at which nothing moved anywhere.
 */
final class Leader {
    /** What a polled node says of its share. */
    static final int IDLE = 0;

    static final int BUSY = 1;
    static final int GIVEN_UP = 2;

    private static final long FIRST_PAUSE_NANOS = 100_000;
    private static final long LONGEST_PAUSE_NANOS = 20_000_000;

    enum Outcome {
        RUNNING,
        ENDED,
        ABANDONED
    }

    final Share share;

    /** Every other node that the pass is known to have reached. */
    final IntSet reached = new IntLinkedOpenHashSet(2);

    private final CollectorContext context;
    private final PeerLinks links;
    private final long deadlineNanos;
    private final IntSet awaited = new IntLinkedOpenHashSet(2);
    private int reachedFromHere;
    private boolean polling;
    private boolean givenUp;
    private long polledNanos;
    private long nextPollNanos;
    private long pauseNanos = FIRST_PAUSE_NANOS;
    private long movedNanos;
    private long lastMovement = -1;
    private long messagesAtLastQuietPoll = -1;

    // The sums of the present poll.
    private int polledNodes;
    private boolean allIdle;
    private long sent;
    private long received;
    private long work;
    private long foundLive;

    Leader(Share share, CollectorContext context) {
        this.share = share;
        this.context = context;
        this.links = context.links();
        this.deadlineNanos = deadlineNanos(context);
        this.polledNanos = context.nowNanos();
    }

    /** Longer than it takes to find a peer silent, so that the next pass goes round whoever stalled this one. */
    static long deadlineNanos(CollectorContext context) {
        return context.pace().silenceNanos() * 3 / 2;
    }

    Outcome step() {
        if (reachedFromHere != share.reached.size()) {
            reachedFromHere = share.reached.size();
            reached.addAll(share.reached);
        }
        if (reached.isEmpty()) {
            return share.isIdle() ? Outcome.ENDED : Outcome.RUNNING;
        }
        if (givenUp || (links.membership().version() > 0 && meetsExcluded())) {
            return Outcome.ABANDONED;
        }
        Outcome outcome = polling && awaited.isEmpty() ? judgePoll() : Outcome.RUNNING;
        if (outcome == Outcome.RUNNING && context.nowNanos() >= wakeAtNanos()) {
            if (polling) {
                return Outcome.ABANDONED;
            }
            poll();
        }
        return outcome;
    }

    /** When to poll again, or during a poll when to give up on it. */
    long wakeAtNanos() {
        if (!polling) {
            // A busy leader polls too, now and then: guests give up on a pass that they hear nothing of.
            long stillHereNanos = reached.isEmpty() ? Long.MAX_VALUE : polledNanos + deadlineNanos / 3;
            return share.isIdle() ? nextPollNanos : stillHereNanos;
        }
        // An answer may queue behind a long backlog; it will come as long as anything does.
        long stalledNanos = Long.MAX_VALUE;
        for (int life : awaited) {
            long signOfLifeNanos = links.isSilent(life) ? 0 : links.heardNanos(life);
            stalledNanos = Math.min(stalledNanos, Math.max(polledNanos, signOfLifeNanos) + deadlineNanos);
        }
        return stalledNanos;
    }

    void onPolled(int from, RecordReader answer) {
        if (!awaited.remove(from)) {
            return;
        }
        if (answer.word(1) == GIVEN_UP) {
            givenUp = true;
            return;
        }
        add(answer.word(1) == IDLE, answer.word(2), answer.word(3), answer.word(4));
        foundLive += answer.word(5);
        for (int i = 6; i < answer.count(); i++) {
            int life = links.membership().learn(answer.number(i));
            if (life != links.self() && reached.add(life)) {
                // Within this poll: one more whole poll for each node found would be quadratic.
                ask(life);
            }
        }
    }

    /** How many entries were found live, on all nodes. */
    long foundLive() {
        return foundLive + share.foundLive;
    }

    private boolean meetsExcluded() {
        return reached.intStream().anyMatch(links.membership()::isExcluded);
    }

    private void poll() {
        polling = true;
        polledNodes = 0;
        allIdle = true;
        sent = 0;
        received = 0;
        work = 0;
        foundLive = 0;
        reached.forEach(this::ask);
    }

    private void ask(int life) {
        polledNanos = context.nowNanos();
        polledNodes++;
        awaited.add(life);
        links.send(life, SearchKind.POLL_VALUE, 1).put(share.pass);
    }

    private void add(boolean idle, long moreSent, long moreReceived, long moreWork) {
        allIdle &= idle;
        sent += moreSent;
        received += moreReceived;
        work += moreWork;
    }

    private Outcome judgePoll() {
        polling = false;
        add(share.isIdle(), share.sent, share.received, share.work);
        long nowNanos = context.nowNanos();
        if (allIdle && sent == received && polledNodes == reached.size()) {
            // Counters only rise, so equal sums mean equal counters.
            if (sent == messagesAtLastQuietPoll || !context.keeps(BacklinkPlan.SECOND_POLL)) {
                return Outcome.ENDED;
            }
            messagesAtLastQuietPoll = sent;
            nextPollNanos = nowNanos;
        } else {
            messagesAtLastQuietPoll = -1;
            nextPollNanos = nowNanos + pauseNanos;
            pauseNanos = Math.min(2 * pauseNanos, Math.max(LONGEST_PAUSE_NANOS, (nowNanos - movedNanos) / 2));
        }
        long movement = sent + received + work + reached.size();
        if (movement != lastMovement || !allIdle || sent == received) {
            lastMovement = movement;
            movedNanos = nowNanos;
        }
        return nowNanos - movedNanos >= deadlineNanos ? Outcome.ABANDONED : Outcome.RUNNING;
    }
}
