package dev.backchain.study.alloc;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;

/** Plays a trace and measures. */
public final class AllocStudy {
    private static final int MAX_SAMPLES = 256;
    private static final int MAX_TIMED_ROUNDS = 200;

    private AllocStudy() {}

    /**
     * Plays the trace repeatedly for as long as {@code timing}, to find the fastest time. Then plays it once more for
     * the other figures.
     */
    public static AllocResult measure(MallocTrace trace, AllocatorSetup setup, Duration timing) {
        // This play is checked, so a faulty allocator is named before it is timed.
        AllocPlayer first = new AllocPlayer(trace, setup);
        playNanos(first);
        long started = System.nanoTime();
        long fastestNanos = Long.MAX_VALUE;
        int rounds = 0;
        do {
            fastestNanos = Math.min(fastestNanos, playNanos(new AllocPlayer(trace, setup, false)));
        } while (++rounds < MAX_TIMED_ROUNDS && System.nanoTime() - started < timing.toNanos());
        return observe(trace, setup, first.playedAtPeak, Math.round(trace.operations() * 1e9 / fastestNanos));
    }

    /** Reports the offset that each request gets, or -1. */
    public static void addresses(MallocTrace trace, AllocatorSetup setup, LongConsumer offsets) {
        AllocPlayer player = new AllocPlayer(trace, setup);
        while (player.hasNext()) {
            boolean request = trace.bytes(player.played) != MallocTrace.FREE;
            long offset = player.next();
            if (request) {
                offsets.accept(offset);
            }
        }
    }

    private static long playNanos(AllocPlayer player) {
        long started = System.nanoTime();
        while (player.hasNext()) {
            player.next();
        }
        return Math.max(1, System.nanoTime() - started);
    }

    private static AllocResult observe(
            MallocTrace trace, AllocatorSetup setup, int playedAtPeak, long operationsPerSecond) {
        AllocPlayer player = new AllocPlayer(trace, setup);
        int interval = trace.operations() / MAX_SAMPLES + 1;
        List<AllocResult.Sample> series = new ArrayList<>();
        MemoryMap peakMap = player.map();
        while (player.hasNext()) {
            player.next();
            if (player.played == playedAtPeak) {
                peakMap = player.map();
            }
            if (player.played % interval == 0 || player.played == playedAtPeak || !player.hasNext()) {
                series.add(sample(player));
            }
        }
        return new AllocResult(
                setup,
                player.played,
                player.requests,
                player.failures,
                player.peakLiveBytes,
                player.usedAtPeakBytes,
                player.highWaterBytes,
                player.allocator.examinedBlocks(),
                operationsPerSecond,
                series,
                peakMap,
                player.map());
    }

    private static AllocResult.Sample sample(AllocPlayer player) {
        return new AllocResult.Sample(
                player.played, player.liveBytes, player.allocator.usedBytes(), player.highWaterBytes, player.failures);
    }
}
