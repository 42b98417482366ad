package dev.backchain.net;

import dev.backchain.protocol.wire.Counters;
import dev.backchain.protocol.wire.RecordKind;

/** Counts what a node sends. A message is one record, or one reference of a run; a frame carries many. */
public final class Traffic {
    private long mutatorMessages;
    private long collectorMessages;
    private long searchMessages;
    private long freeingMessages;
    private long frames;
    private long frameBytes;

    /** Whether a record is the price of collecting, and not the program's own loads, stores and names. */
    public static boolean isCollectors(int kind) {
        return (kind >= RecordKind.REGISTER_VALUE && kind <= RecordKind.RELEASE_VALUE)
                || (kind >= RecordKind.WORD_VALUE && kind < RecordKind.COMPARE_VALUE)
                || kind > RecordKind.WRITE_BYTES_VALUE;
    }

    /** Whether a record is the collector's, or about references. A full heap waits for these, and for no others. */
    static boolean mayLeadToFree(int kind) {
        return isCollectors(kind)
                && kind != RecordKind.HURRY_VALUE
                && kind != RecordKind.HURRIED_VALUE
                && kind != RecordKind.RENEW_VALUE;
    }

    void sent(int kind, int messages) {
        if (!isCollectors(kind)) {
            mutatorMessages += messages;
            return;
        }
        collectorMessages += messages;
        freeingMessages += mayLeadToFree(kind) ? messages : 0;
        if (kind >= RecordKind.FIRST_COLLECTOR_KIND_VALUE) {
            searchMessages += messages;
        }
    }

    public void receivedSearchMessage() {
        searchMessages++;
    }

    /** The records that the collector itself has sent and received. */
    public long searchMessages() {
        return searchMessages;
    }

    /** The records sent that may have led to a free. It is never reset. */
    public long freeingMessages() {
        return freeingMessages;
    }

    void sentFrame(int bytes) {
        frames++;
        frameBytes += bytes;
    }

    public void report(Counters.Builder counters) {
        counters.setMutatorMessages(mutatorMessages)
                .setCollectorMessages(collectorMessages)
                .setSearchMessages(searchMessages)
                .setFrames(frames)
                .setFrameBytes(frameBytes);
    }

    public void reset() {
        mutatorMessages = 0;
        collectorMessages = 0;
        searchMessages = 0;
        frames = 0;
        frameBytes = 0;
    }
}
