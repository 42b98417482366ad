package dev.backchain.net;

import dev.backchain.protocol.message.MessageFamily;
import dev.backchain.protocol.wire.Counters;
import dev.backchain.protocol.wire.SentKind;
import java.util.Arrays;

/** Counts what a node sends. A message is one record, or one reference of a run; a frame carries many. */
public final class Traffic {
    private long mutatorMessages;
    private long collectorMessages;
    private long searchMessages;
    private long freeingMessages;
    private long frames;
    private long frameBytes;

    /** For each code in turn: the messages, and their words. */
    private long[] byKind = {};

    void sent(int code, MessageFamily family, int messages, long words) {
        if (2 * code >= byKind.length) {
            byKind = Arrays.copyOf(byKind, 2 * code + 2);
        }
        byKind[2 * code] += messages;
        byKind[2 * code + 1] += words;
        mutatorMessages += family.isOverhead() ? 0 : messages;
        collectorMessages += family.isOverhead() ? messages : 0;
        freeingMessages += family.mayLeadToFree() ? messages : 0;
        searchMessages += family == MessageFamily.COLLECTOR ? messages : 0;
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
        for (int code = 0; 2 * code < byKind.length; code++) {
            if (byKind[2 * code + 1] > 0) {
                counters.addSent(SentKind.newBuilder()
                        .setCode(code)
                        .setCount(byKind[2 * code])
                        .setBytes(byKind[2 * code + 1] * Long.BYTES));
            }
        }
    }

    public void reset() {
        mutatorMessages = 0;
        collectorMessages = 0;
        searchMessages = 0;
        frames = 0;
        frameBytes = 0;
        Arrays.fill(byKind, 0);
    }
}
