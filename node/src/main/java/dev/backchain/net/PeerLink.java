package dev.backchain.net;

import dev.backchain.protocol.Frame;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Records;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** Both directions between this node and one other life: numbering, acknowledging and resending. */
final class PeerLink {
    /** What may be unacknowledged. A frame is acknowledged once handled, so this bounds the inbox too. */
    static final int WINDOW_WORDS = 4 * Wire.WINDOW;

    private static final int LEAST_WINDOW_WORDS = 64;
    private static final int FRAMES_PER_WINDOW = 64;

    /** A frame counts for this much more than its records, so that tiny ones are bounded too. */
    static final int CHARGE_WORDS = 8;

    /** An acknowledgement waits this long for a frame to ride on. */
    private static final long ACK_DELAY_NANOS = 2_000_000;

    final int life;

    /** Whether {@link PeerLinks} has it in its list of links with something to do. */
    boolean listed;

    /** The answers that the peer owes, and gives as soon as it reads the question. */
    int answersOwed;

    private final Wire wire;
    private final Traffic traffic;
    private final ArrayDeque<Records> backlog = new ArrayDeque<>(2);
    private final ArrayDeque<Records> unacknowledged = new ArrayDeque<>(2);
    private Records open = new Records();
    private int frameWords;
    private long acknowledged;
    private long unacknowledgedWords;
    private long waitingSinceNanos;
    private boolean silent;

    private long accepted;
    private long handled;
    private long unhandledWords;
    private long untoldWords;
    private long ackDueNanos = Long.MAX_VALUE;
    private long heardNanos;

    PeerLink(int life, Wire wire, Traffic traffic) {
        this.life = life;
        this.wire = wire;
        this.traffic = traffic;
    }

    Records begin(int kind, int count, int messages) {
        frameWords = Math.max(CHARGE_WORDS, windowWords() / FRAMES_PER_WINDOW);
        if (open.length() >= frameWords) {
            backlog.add(open);
            open = new Records(frameWords + 8);
        }
        traffic.sent(kind, messages);
        return open.begin(kind, count);
    }

    @Nullable
    Records extend(int kind, int count) {
        if (open.length() >= frameWords || !open.extend(kind, count)) {
            return null;
        }
        traffic.sent(kind, 1);
        return open;
    }

    /** Takes in a frame's acknowledgement, and returns whether its records are new. */
    boolean accept(Frame frame, long nowNanos) {
        if (frame.acknowledged() > acknowledged + unacknowledged.size()
                || frame.sequence() > accepted + 1
                || (frame.sequence() > accepted && unhandledWords >= WINDOW_WORDS)) {
            throw new ProtocolException("frame " + frame.sequence() + " is out of sequence");
        }
        heardNanos = nowNanos;
        while (acknowledged < frame.acknowledged()) {
            unacknowledgedWords -= weight(unacknowledged.remove());
            acknowledged++;
            waitingSinceNanos = nowNanos;
            silent = false;
        }
        if (frame.sequence() <= accepted) {
            return false;
        }
        accepted++;
        unhandledWords += weight(frame.records());
        return true;
    }

    void handled(Records records, long nowNanos) {
        handled++;
        unhandledWords -= weight(records);
        untoldWords += weight(records);
        boolean many = untoldWords >= windowWords() / 4;
        ackDueNanos = Math.min(ackDueNanos, many ? nowNanos : nowNanos + ACK_DELAY_NANOS);
    }

    /** Sends an empty frame, unless another already shows whether the peer still acknowledges. */
    void probe() {
        if (!isDelivering()) {
            backlog.add(new Records(0));
        }
    }

    void flush(long nowNanos, boolean acknowledgeNow, long silenceNanos) {
        if (nowNanos >= probeAtNanos(silenceNanos)) {
            probe();
        }
        while (unacknowledgedWords < windowWords() && hasUnsent()) {
            Records records = backlog.poll();
            if (records == null) {
                records = open;
                open = new Records();
            }
            if (unacknowledged.isEmpty()) {
                waitingSinceNanos = nowNanos;
            }
            unacknowledged.add(records);
            unacknowledgedWords += weight(records);
            transmit(acknowledged + unacknowledged.size(), records);
        }
        if (ackDueNanos <= nowNanos || (acknowledgeNow && untoldWords > 0)) {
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
        return Math.min(ackDueNanos, Math.min(silentAtNanos(silenceNanos), probeAtNanos(silenceNanos)));
    }

    boolean isSilent() {
        return silent;
    }

    boolean isDelivering() {
        return !unacknowledged.isEmpty() || hasUnsent();
    }

    boolean isIdle() {
        return !isDelivering() && answersOwed == 0 && ackDueNanos == Long.MAX_VALUE;
    }

    int backlogFrames() {
        return backlog.size();
    }

    long heardNanos() {
        return heardNanos;
    }

    long framesSent() {
        return acknowledged + unacknowledged.size();
    }

    long framesHandled() {
        return handled;
    }

    private static long weight(Records records) {
        long words = (long) CHARGE_WORDS + records.length();
        for (int i = 0; i < records.texts().size(); i++) {
            words += records.texts().get(i).length() / Long.BYTES;
        }
        return words;
    }

    private long silentAtNanos(long silenceNanos) {
        return silent || unacknowledged.isEmpty() ? Long.MAX_VALUE : waitingSinceNanos + silenceNanos;
    }

    /** An acknowledgement may pass the answer, so a peer that dies between the two would never fall silent. */
    private long probeAtNanos(long silenceNanos) {
        return answersOwed == 0 || isDelivering() ? Long.MAX_VALUE : heardNanos + silenceNanos / 2;
    }

    private int windowWords() {
        return Math.max(LEAST_WINDOW_WORDS, 4 * wire.window());
    }

    private boolean hasUnsent() {
        return !backlog.isEmpty() || !open.isEmpty();
    }

    private void transmit(long sequence, Records records) {
        Frame frame = new Frame(sequence, handled, records);
        untoldWords = 0;
        ackDueNanos = Long.MAX_VALUE;
        traffic.sentFrame(frame.wireBytes());
        wire.send(life, frame);
    }
}
