package dev.backchain.net;

import dev.backchain.protocol.Frame;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Records;
import java.util.ArrayDeque;

/** Both directions between this node and one other life: numbering, acknowledging and resending. */
final class Link {
    /** Frames that may be unacknowledged. A frame is acknowledged once handled, so this bounds the inbox too. */
    static final int WINDOW_FRAMES = 64;

    private static final int FRAME_WORDS = 2048;
    private static final int ACK_EVERY_FRAMES = WINDOW_FRAMES / 4;

    /** An acknowledgement waits this long for a frame to ride on. */
    private static final long ACK_DELAY_NANOS = 2_000_000;

    final int life;

    /** Whether {@link Links} has it in its list of links with something to do. */
    boolean listed;

    private final Wire wire;
    private final Traffic traffic;
    private final ArrayDeque<Records> backlog = new ArrayDeque<>(2);
    private final ArrayDeque<Records> unacknowledged = new ArrayDeque<>(2);
    private Records open = new Records();
    private long acknowledged;
    private long waitingSinceNanos;
    private boolean silent;

    private long accepted;
    private long handled;
    private long handledAndTold;
    private long ackDueNanos = Long.MAX_VALUE;
    private long heardNanos;

    Link(int life, Wire wire, Traffic traffic) {
        this.life = life;
        this.wire = wire;
        this.traffic = traffic;
    }

    Records begin(int kind, int count) {
        if (open.length() >= FRAME_WORDS) {
            backlog.add(open);
            open = new Records(FRAME_WORDS + 8);
        }
        traffic.sent(kind);
        return open.begin(kind, count);
    }

    /** Takes in a frame's acknowledgement, and returns whether its records are new. */
    boolean accept(Frame frame, long nowNanos) {
        if (frame.acknowledged() > acknowledged + unacknowledged.size()
                || frame.sequence() > accepted + 1
                || frame.sequence() > handled + WINDOW_FRAMES) {
            throw new ProtocolException("frame " + frame.sequence() + " is out of sequence");
        }
        heardNanos = nowNanos;
        while (acknowledged < frame.acknowledged()) {
            unacknowledged.remove();
            acknowledged++;
            waitingSinceNanos = nowNanos;
            silent = false;
        }
        if (frame.sequence() <= accepted) {
            return false;
        }
        accepted++;
        return true;
    }

    void handled(long nowNanos) {
        handled++;
        boolean many = handled - handledAndTold >= ACK_EVERY_FRAMES;
        ackDueNanos = Math.min(ackDueNanos, many ? nowNanos : nowNanos + ACK_DELAY_NANOS);
    }

    void flush(long nowNanos, boolean acknowledgeNow) {
        while (unacknowledged.size() < WINDOW_FRAMES && hasUnsent()) {
            Records records = backlog.poll();
            if (records == null) {
                records = open;
                open = new Records();
            }
            if (unacknowledged.isEmpty()) {
                waitingSinceNanos = nowNanos;
            }
            unacknowledged.add(records);
            transmit(acknowledged + unacknowledged.size(), records);
        }
        if (ackDueNanos <= nowNanos || (acknowledgeNow && handled > handledAndTold)) {
            transmit(0, new Records(0));
        }
    }

    /** Whatever was on the old connection may be gone, the last acknowledgement too. */
    void resend() {
        long sequence = acknowledged;
        for (Records records : unacknowledged) {
            transmit(++sequence, records);
        }
        if (unacknowledged.isEmpty() && handled > 0) {
            transmit(0, new Records(0));
        }
    }

    /** Returns true at the moment that the peer becomes silent. */
    boolean fallsSilent(long nowNanos, long silenceNanos) {
        if (nowNanos < silentAtNanos(silenceNanos)) {
            return false;
        }
        silent = true;
        return true;
    }

    long wakeAtNanos(long silenceNanos) {
        return Math.min(ackDueNanos, silentAtNanos(silenceNanos));
    }

    boolean isSilent() {
        return silent;
    }

    boolean isDelivering() {
        return !unacknowledged.isEmpty() || hasUnsent();
    }

    boolean isIdle() {
        return !isDelivering() && ackDueNanos == Long.MAX_VALUE;
    }

    int backlogFrames() {
        return backlog.size();
    }

    long heardNanos() {
        return heardNanos;
    }

    private long silentAtNanos(long silenceNanos) {
        return silent || unacknowledged.isEmpty() ? Long.MAX_VALUE : waitingSinceNanos + silenceNanos;
    }

    private boolean hasUnsent() {
        return !backlog.isEmpty() || !open.isEmpty();
    }

    private void transmit(long sequence, Records records) {
        Frame frame = new Frame(sequence, handled, records);
        handledAndTold = handled;
        ackDueNanos = Long.MAX_VALUE;
        traffic.sentFrame(frame.wireBytes());
        wire.send(life, frame);
    }
}
