package dev.backchain.view.report;

import dev.backchain.protocol.Frame;
import it.unimi.dsi.fastutil.ints.Int2LongMap;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;

/** Follows one node's frame sequence numbers, so that a report can match the handling of a frame with its sending. */
final class FrameNumbering {
    private final Int2LongMap sent = new Int2LongOpenHashMap();
    private final Int2LongMap handled = new Int2LongOpenHashMap();

    /** False for a frame that is sent again, or that only acknowledges. */
    boolean isNew(int to, Frame frame) {
        if (frame.sequence() <= sent.get(to)) {
            return false;
        }
        sent.put(to, frame.sequence());
        return true;
    }

    /** The sequence number of the frame that is being handled. */
    long next(int from) {
        return handled.mergeLong(from, 1, Long::sum);
    }
}
