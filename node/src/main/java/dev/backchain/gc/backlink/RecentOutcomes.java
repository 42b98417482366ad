package dev.backchain.gc.backlink;

import dev.backchain.protocol.wire.Finish.Reason;
import dev.backchain.protocol.wire.HeapPage;

/** What became of the last few suspects, for people to see. */
final class RecentOutcomes {
    private static final int KEPT = 16;

    private final long[] suspectIds = new long[KEPT];
    private final long[] stoppedAtIds = new long[KEPT];
    private final Reason[] reasons = new Reason[KEPT];
    private final boolean[] proxies = new boolean[KEPT];
    private long count;

    void add(long suspectId, boolean isProxy, Reason reason, long stoppedAtId) {
        int at = (int) (count++ % KEPT);
        suspectIds[at] = suspectId;
        reasons[at] = reason;
        proxies[at] = isProxy;
        stoppedAtIds[at] = stoppedAtId;
    }

    void describe(HeapPage.Builder page) {
        for (long number = Math.max(0, count - KEPT); number < count; number++) {
            int at = (int) (number % KEPT);
            page.addFinishesBuilder()
                    .setNumber(number + 1)
                    .setSuspect(suspectIds[at])
                    .setReason(reasons[at])
                    .setSuspectIsProxy(proxies[at])
                    .setBlock(stoppedAtIds[at]);
        }
    }
}
