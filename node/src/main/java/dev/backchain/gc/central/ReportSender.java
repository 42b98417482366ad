package dev.backchain.gc.central;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.central.CentralMessage.Paths;
import dev.backchain.gc.central.CentralMessage.Reported;
import dev.backchain.gc.central.CentralMessage.Unchanged;
import it.unimi.dsi.fastutil.longs.LongArrays;
import it.unimi.dsi.fastutil.objects.Object2IntMap;
import it.unimi.dsi.fastutil.objects.Object2IntMaps;
import it.unimi.dsi.fastutil.objects.Object2IntOpenCustomHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Sends one report. For a run of paths that the service has from the last report it sends only where they are, so the
 * traffic depends on what has changed.
 */
final class ReportSender {
    /** The service copies a run in one step, so its length is bounded. */
    private static final int MAX_RUN_LENGTH = 512;

    final int serviceLife;

    private final CollectorContext context;

    /** By the words of each PATHS message, its index in the report. */
    private final Object2IntMap<long[]> indexes = new Object2IntOpenCustomHashMap<>(LongArrays.HASH_STRATEGY);

    private Object2IntMap<long[]> lastIndexes;
    private int count;
    private int runStart;
    private int runLength;

    ReportSender(CollectorContext context, int serviceLife, @Nullable ReportSender last) {
        this.context = context;
        this.serviceLife = serviceLife;
        this.lastIndexes = last == null ? Object2IntMaps.emptyMap() : last.indexes;
    }

    void add(Paths paths) {
        long[] words = paths.words();
        indexes.put(words, count++);
        int lastIndex = lastIndexes.getOrDefault(words, -1);
        if (lastIndex != runStart + runLength || runLength == MAX_RUN_LENGTH) {
            sendUnchangedRun();
            runStart = Math.max(lastIndex, 0);
        }
        if (lastIndex < 0) {
            paths.sendTo(context, serviceLife);
        } else {
            runLength++;
        }
    }

    boolean isEmpty() {
        return count == 0;
    }

    void finish(long report) {
        sendUnchangedRun();
        lastIndexes = Object2IntMaps.emptyMap();
        new Reported(report).ask(context, serviceLife);
    }

    private void sendUnchangedRun() {
        if (runLength > 0) {
            new Unchanged(runStart, runLength).sendTo(context, serviceLife);
        }
        runLength = 0;
    }
}
