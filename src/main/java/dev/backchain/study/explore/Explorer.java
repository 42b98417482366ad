package dev.backchain.study.explore;

import dev.backchain.workload.run.Narrator;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;

/** Plays a range of seeds on several threads, and stops at the lowest that fails. */
public final class Explorer {
    /**
     * The result of an exploration.
     *
     * @param digest the sum of all seeds' digests, which does not depend on the number of threads
     */
    public record Summary(long seeds, long statements, long digest, Optional<Counterexample> counterexample) {}

    private final SeededRuns exploration;
    private final Narrator narrator;
    private final long first;
    private final long count;
    private final AtomicLong taken = new AtomicLong();
    private final AtomicLong played = new AtomicLong();
    private final LongAdder statements = new LongAdder();
    private final LongAdder digest = new LongAdder();
    private final ConcurrentSkipListMap<Long, Outcome> failures = new ConcurrentSkipListMap<>();

    private Explorer(SeededRuns exploration, long first, long last, Narrator narrator) {
        this.exploration = exploration;
        this.narrator = narrator;
        this.first = first;
        this.count = last - first + 1;
    }

    /** Both ends of the range are included. */
    public static Summary explore(SeededRuns exploration, long first, long last, int threads, Narrator narrator) {
        Explorer explorer = new Explorer(exploration, first, last, narrator);
        CompletableFuture<?>[] workers = new CompletableFuture<?>[threads];
        for (int i = 0; i < threads; i++) {
            workers[i] = CompletableFuture.runAsync(explorer::work, task -> new Thread(task, "explore").start());
        }
        try {
            CompletableFuture.allOf(workers).join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        } finally {
            narrator.pause();
        }
        Optional<Map.Entry<Long, Outcome>> lowest = Optional.ofNullable(explorer.failures.firstEntry());
        return new Summary(
                explorer.played.get(),
                explorer.statements.sum(),
                explorer.digest.sum(),
                lowest.map(failure -> exploration.shrink(failure.getKey(), failure.getValue())));
    }

    /** Seeds are taken in order and always finished, so no lower failure is missed. */
    private void work() {
        for (long index; failures.isEmpty() && (index = taken.getAndIncrement()) < count; ) {
            Outcome outcome = exploration.run(first + index);
            if (outcome.failed()) {
                failures.put(first + index, outcome);
            }
            statements.add(outcome.length());
            digest.add(Long.parseUnsignedLong(outcome.digest(), 16));
            narrator.progress("seeds", played.incrementAndGet(), count);
        }
    }
}
