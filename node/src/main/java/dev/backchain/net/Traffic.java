package dev.backchain.net;

import dev.backchain.protocol.message.MessageFamily;
import dev.backchain.protocol.wire.Counters;

/** Counts what a node sends. A message is one record, or one reference of a run; a frame carries many. */
public final class Traffic {
    private long mutatorMessages;
    private long collectorMessages;
    private long searchMessages;
    private long freeingMessages;
    private long frames;
    private long frameBytes;

    void sent(MessageFamily family, int messages) {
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
    }

    public void reset() {
        mutatorMessages = 0;
        collectorMessages = 0;
        searchMessages = 0;
        frames = 0;
        frameBytes = 0;
    }
}
