package dev.backchain.view.report;

import dev.backchain.protocol.wire.Counters;
import java.util.HashMap;
import java.util.Map;

/**
 * Counts each life's messages from its start. A workload may set the nodes' own counts back to zero after its set-up,
 * and a plot of the messages so far must not fall there.
 */
final class MessageCounts {
    private static final class Count {
        private long last;
        private long beforeReset;

        long update(long now, boolean wasReset) {
            beforeReset += wasReset ? last : 0;
            last = now;
            return beforeReset + now;
        }
    }

    private record Counts(Count program, Count collector) {}

    private final Map<Integer, Counts> byLife = new HashMap<>();
    private boolean wereReset;

    /** Whether any messages have been counted that the nodes no longer count. */
    boolean wereReset() {
        return wereReset;
    }

    /** Adds what was counted before any reset. A life's counters must be given in the order in which they were read. */
    Counters sinceStart(int life, Counters now) {
        Counts counts = byLife.computeIfAbsent(life, first -> new Counts(new Count(), new Count()));
        boolean wasReset =
                now.getMutatorMessages() < counts.program.last || now.getCollectorMessages() < counts.collector.last;
        wereReset |= wasReset;
        return now.toBuilder()
                .setMutatorMessages(counts.program.update(now.getMutatorMessages(), wasReset))
                .setCollectorMessages(counts.collector.update(now.getCollectorMessages(), wasReset))
                .build();
    }
}
