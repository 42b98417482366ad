package dev.backchain.dsm.session;

import dev.backchain.protocol.operation.Notice;
import java.util.List;

/**
 * Finds out when this node has carried out every close that its clients had made at some moment. A close never waits,
 * so it may still be on its way when a heap turns out to be full. The node asks each client, and the answer queues
 * behind those closes.
 */
public final class PendingCloses {
    /** The latest mark that one client has been asked about, and the latest that it has confirmed. */
    static final class Progress {
        long asked;
        long answered;

        /** When it was asked, or an operation of its was last started. */
        long activeAtNanos;

        void confirm(long number) {
            answered = Math.min(number, asked);
        }
    }

    private final List<Session> sessions;
    private final long silenceNanos;
    private final boolean asks;
    private long latest;

    PendingCloses(List<Session> sessions, long silenceNanos, boolean asks) {
        this.sessions = sessions;
        this.silenceNanos = silenceNanos;
        this.asks = asks;
    }

    /** Returns a number that stands for all closes up to now. */
    public long mark() {
        return asks ? ++latest : 0;
    }

    /** Asks the clients that have not been asked about the latest mark. Each has at most one question open. */
    public void ask(long nowNanos) {
        for (Session session : sessions) {
            Progress progress = session.closes;
            if (progress.answered == progress.asked && progress.asked < latest) {
                progress.asked = latest;
                progress.activeAtNanos = nowNanos;
                session.tell(new Notice.DropsWanted(latest));
            }
        }
    }

    /** A client that stands still is not waited for, or it would hold up all others. */
    public boolean areDone(long mark, long nowNanos) {
        return sessions.stream()
                .allMatch(session -> session.closes.answered >= mark || nowNanos >= givenUpAtNanos(session));
    }

    /** When the next client that owes an answer will count as standing still. */
    public long wakeAtNanos(long nowNanos) {
        return sessions.stream()
                .mapToLong(this::givenUpAtNanos)
                .filter(nanos -> nanos > nowNanos)
                .min()
                .orElse(Long.MAX_VALUE);
    }

    private long givenUpAtNanos(Session session) {
        Progress progress = session.closes;
        return progress.answered == progress.asked ? Long.MAX_VALUE : progress.activeAtNanos + silenceNanos;
    }
}
