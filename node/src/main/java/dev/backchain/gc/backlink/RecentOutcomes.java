package dev.backchain.gc.backlink;

import dev.backchain.protocol.wire.Finish.Reason;
import dev.backchain.protocol.wire.HeapPage;

/** How the looks at the last few suspects ended, for people to see. */
final class RecentOutcomes {
    private static final int KEPT = 16;

    private final long[] suspects = new long[KEPT];
    private final long[] blocks = new long[KEPT];
    private final Reason[] reasons = new Reason[KEPT];
    private long count;

    void add(long suspect, Reason reason, long block) {
        int at = (int) (count++ % KEPT);
        suspects[at] = suspect;
        reasons[at] = reason;
        blocks[at] = block;
    }

    void describe(HeapPage.Builder page) {
        for (long number = Math.max(0, count - KEPT); number < count; number++) {
            int at = (int) (number % KEPT);
            page.addFinishesBuilder()
                    .setNumber(number + 1)
                    .setSuspect(suspects[at])
                    .setReason(reasons[at])
                    .setBlock(blocks[at]);
        }
    }
}
