package dev.backchain.net;

import dev.backchain.protocol.FieldWriter;
import dev.backchain.protocol.Frame;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.message.Message;
import dev.backchain.protocol.message.MessageFamily;
import dev.backchain.protocol.message.MessageType;
import dev.backchain.protocol.message.MessageTypes;
import dev.backchain.protocol.message.UpkeepMessage;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;

/** Both directions between this node and one other life: numbering, acknowledging and resending. */
final class PeerLink {
    /** What may be unacknowledged. A frame is acknowledged once handled, so this bounds the inbox too. */
    static final int WINDOW_WORDS = 4 * Network.WINDOW;

    private static final int LEAST_WINDOW_WORDS = 64;
    private static final int FIRST_FRAME_WORDS = 8;
    private static final int FRAMES_PER_WINDOW = 64;

    /** A record of more than so many windows travels in parts. With the usual window, a part takes under 3 MB. */
    private static final int WINDOWS_PER_RECORD = 2;

    /** A frame counts for this much more than its records, so that tiny ones are bounded too. */
    static final int OVERHEAD_WORDS = 8;

    /** An acknowledgement waits this long for a frame that can carry it. */
    private static final long ACK_DELAY_NANOS = 2_000_000;

    final int life;

    /** Whether {@link PeerLinks} has it in its list of links with something to do. */
    boolean isActive;

    /** The answers that the peer owes, and gives as soon as it reads the question. */
    int answersOwed;

    private final Network network;
    private final Traffic traffic;
    private final ArrayDeque<Records> backlog = new ArrayDeque<>(2);
    private final ArrayDeque<Records> unacknowledged = new ArrayDeque<>(2);
    private Records open = new Records();
    private final List<Records> partsReceived = new ArrayList<>(0);

    /** The frame with the latest record that may lead to a free; {@code Long.MAX_VALUE} until that has been sent. */
    private long lastCollectorFrame;

    private int frameWords;
    private long acknowledged;
    private long unacknowledgedWords;
    private long waitingSinceNanos;
    private boolean silent;

    private long accepted;
    private long handled;
    private long unhandledWords;
    private long wordsToAcknowledge;
    private long ackDueNanos = Long.MAX_VALUE;
    private long heardNanos;

    PeerLink(int life, Network network, Traffic traffic) {
        this.life = life;
        this.network = network;
        this.traffic = traffic;
    }

    void send(Message message) {
        MessageType<?> type = message.type();
        FieldWriter run =
                type.sharesRecords() && open.weight() < frameWords ? FieldWriter.resume(open, type.code()) : null;
        Records frame = run != null ? open : frameWithRoom();
        long wordsBefore = frame.weight();
        message.write(run != null ? run : FieldWriter.begin(frame, type.code()));
        count(type.code(), type.family(), message.count(), frame.weight() - wordsBefore);
    }

    void sendWords(int kind, long[] words) {
        FieldWriter.begin(frameWithRoom(), kind).writeAll(words);
        count(kind, MessageTypes.family(kind), 1, 1L + words.length);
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
        wordsToAcknowledge += weight(records);
        boolean many = wordsToAcknowledge >= windowWords() / 4;
        ackDueNanos = Math.min(ackDueNanos, many ? nowNanos : nowNanos + ACK_DELAY_NANOS);
    }

    /** The records of a frame that has been handled, with any that came in parts made whole. A part gives none. */
    Records reassemble(Records records) {
        if (records.isEmpty()) {
            return records;
        }
        RecordReader first = records.reader();
        if (first.next() && first.kind() == UpkeepMessage.Part.TYPE.code() && first.count() == records.length() - 1) {
            partsReceived.add(records);
            return new Records(0);
        }
        if (partsReceived.isEmpty()) {
            return records;
        }
        Records whole = records.withTail(partsReceived);
        partsReceived.clear();
        return whole;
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
            if (backlog.isEmpty()) {
                closeFrame(FIRST_FRAME_WORDS);
            }
            Records records = backlog.remove();
            if (unacknowledged.isEmpty()) {
                waitingSinceNanos = nowNanos;
            }
            unacknowledged.add(records);
            unacknowledgedWords += weight(records);
            transmit(acknowledged + unacknowledged.size(), records);
        }
        if (lastCollectorFrame == Long.MAX_VALUE && !hasUnsent()) {
            lastCollectorFrame = framesSent();
        }
        if (ackDueNanos <= nowNanos || (acknowledgeNow && wordsToAcknowledge > 0)) {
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

    boolean isDeliveringCollectorRecords() {
        return acknowledged < lastCollectorFrame;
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
        return OVERHEAD_WORDS + records.weight();
    }

    private Records frameWithRoom() {
        frameWords = Math.max(OVERHEAD_WORDS, windowWords() / FRAMES_PER_WINDOW);
        if (open.weight() >= frameWords) {
            closeFrame(frameWords + 8);
        }
        return open;
    }

    private void count(int code, MessageFamily family, int messages, long words) {
        traffic.sent(code, family, messages, words);
        if (family.mayLeadToFree()) {
            lastCollectorFrame = Long.MAX_VALUE;
        }
    }

    /** A frame ends with the record that fills it, so only its last record can be too long. */
    private void closeFrame(int nextCapacityWords) {
        int most = WINDOWS_PER_RECORD * windowWords();
        if (open.length() > most) {
            backlog.addAll(open.cutTail(most, UpkeepMessage.Part.TYPE.code()));
        }
        backlog.add(open);
        open = new Records(nextCapacityWords);
    }

    private long silentAtNanos(long silenceNanos) {
        return silent || unacknowledged.isEmpty() ? Long.MAX_VALUE : waitingSinceNanos + silenceNanos;
    }

    /** A peer may acknowledge a question and die before it answers. Without a probe it would then never fall silent. */
    private long probeAtNanos(long silenceNanos) {
        return answersOwed == 0 || isDelivering() ? Long.MAX_VALUE : heardNanos + silenceNanos / 2;
    }

    private int windowWords() {
        return Math.max(LEAST_WINDOW_WORDS, 4 * network.window());
    }

    private boolean hasUnsent() {
        return !backlog.isEmpty() || !open.isEmpty();
    }

    private void transmit(long sequence, Records records) {
        Frame frame = new Frame(sequence, handled, records);
        wordsToAcknowledge = 0;
        ackDueNanos = Long.MAX_VALUE;
        traffic.sentFrame(frame.wireBytes());
        network.send(life, frame);
    }
}
