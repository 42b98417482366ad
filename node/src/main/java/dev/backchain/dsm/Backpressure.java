package dev.backchain.dsm;

import dev.backchain.net.PeerLinks;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;

/**
 * Bounds what operations may pile up behind a stalled peer. An operation that would add to a full pile waits; if the
 * pile stays full for the operation timeout, such operations are refused until it shrinks.
 */
final class Backpressure {
    static final int MAX_WAITING = 1 << 17;

    private static final int MAX_BACKLOG_FRAMES = 256;
    private static final int MAX_NAME_ROUNDS = 1 << 10;

    /** Piles that are not a peer's. */
    private static final int NAMES = -1;

    private static final int OWN_OBJECTS = -2;

    enum Verdict {
        GO,
        WAIT,
        REFUSE
    }

    private final PeerLinks links;
    private final References references;
    private final Requests requests;
    private final long timeoutNanos;
    private final Int2LongMap fullSinceNanos = new Int2LongOpenHashMap(0);
    private long nowNanos;
    private long wakeAtNanos = Long.MAX_VALUE;

    Backpressure(PeerLinks links, References references, Requests requests, long timeoutNanos) {
        this.links = links;
        this.references = references;
        this.requests = requests;
        this.timeoutNanos = timeoutNanos;
    }

    void startTurn(long nowNanos) {
        this.nowNanos = nowNanos;
        wakeAtNanos = Long.MAX_VALUE;
    }

    /** When an operation that waits in this turn is due to be refused. */
    long wakeAtNanos() {
        return wakeAtNanos;
    }

    Verdict towards(int life) {
        return judge(life, references.pinsFor(life) + requests.openFor(life) >= MAX_WAITING || hasBacklog(life));
    }

    Verdict forNames(int openRounds) {
        return judge(NAMES, openRounds >= MAX_NAME_ROUNDS);
    }

    Verdict forOwnObject(int waitingAccesses) {
        return waitingAccesses == 0 ? Verdict.GO : judge(OWN_OBJECTS, waitingAccesses >= MAX_WAITING);
    }

    private boolean hasBacklog(int life) {
        return links.backlogFrames(life) >= MAX_BACKLOG_FRAMES;
    }

    private Verdict judge(int pile, boolean full) {
        if (!full) {
            if (!fullSinceNanos.isEmpty()) {
                fullSinceNanos.remove(pile);
            }
            return Verdict.GO;
        }
        fullSinceNanos.putIfAbsent(pile, nowNanos);
        long refuseAtNanos = fullSinceNanos.get(pile) + timeoutNanos;
        if (nowNanos >= refuseAtNanos) {
            return Verdict.REFUSE;
        }
        wakeAtNanos = Math.min(wakeAtNanos, refuseAtNanos);
        return Verdict.WAIT;
    }
}
