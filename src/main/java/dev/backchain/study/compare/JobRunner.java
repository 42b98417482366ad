package dev.backchain.study.compare;

import dev.backchain.study.ResourceLimits;
import dev.backchain.study.compare.Row.Outcome;
import dev.backchain.text.Durations;
import dev.backchain.workload.run.Narrator;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Plays each job on a thread of its own, so that a job which is stuck can be abandoned. */
final class JobRunner {
    private static final long POLL_NANOS = 100_000_000;

    /** How long an interrupted run gets to stop its nodes. */
    private static final long GRACE_NANOS = 2_000_000_000;

    private final class Worker implements Runnable {
        final int index;
        final Thread thread = new Thread(this, "compare");
        final long startNanos = System.nanoTime();
        volatile @Nullable Row row;
        volatile boolean ended;
        boolean overdue;

        Worker(int index) {
            this.index = index;
            thread.setDaemon(true);
        }

        @Override
        public void run() {
            try {
                row = jobs.get(index).play(warningsOnly);
            } catch (OutOfMemoryError e) {
                row = null;
            } finally {
                ended = true;
                LockSupport.unpark(caller);
            }
        }
    }

    private final List<Job> jobs;
    private final ResourceLimits limits;
    private final Narrator narrator;
    private final Narrator warningsOnly;
    private final Thread caller = Thread.currentThread();
    private final Map<Integer, Row> rows = new TreeMap<>();

    private JobRunner(List<Job> jobs, ResourceLimits limits, Narrator narrator) {
        this.jobs = jobs;
        this.limits = limits;
        this.narrator = narrator;
        this.warningsOnly = Narrator.warningOnce(narrator);
    }

    /** A row for each job, in their order. */
    static List<Row> play(List<Job> jobs, ResourceLimits limits, Narrator narrator) {
        JobRunner runner = new JobRunner(jobs, limits, narrator);
        try {
            runner.playUnfinished(limits.threads());
            if (limits.threads() > 1 && jobs.size() > 1) {
                // A job that ran out of memory beside others may have enough when it runs alone.
                runner.playUnfinished(1);
            }
        } finally {
            narrator.pause();
        }
        String why = "the JVM ran out of memory; give it more, as with BACKCHAIN_JAVA_OPTS=-Xmx8g";
        runner.unfinished().forEach(index -> runner.recordFailure(index, Outcome.ABORTED, why));
        return List.copyOf(runner.rows.values());
    }

    private List<Integer> unfinished() {
        return IntStream.range(0, jobs.size())
                .filter(index -> !rows.containsKey(index))
                .boxed()
                .toList();
    }

    private void playUnfinished(int threads) {
        List<Worker> workers = new ArrayList<>();
        for (Iterator<Integer> waiting = unfinished().iterator(); waiting.hasNext() || !workers.isEmpty(); ) {
            while (waiting.hasNext() && workers.size() < threads) {
                Worker worker = new Worker(waiting.next());
                workers.add(worker);
                worker.thread.start();
            }
            LockSupport.parkNanos(Math.min(POLL_NANOS, limits.timeLimit().toNanos()));
            if (caller.isInterrupted()) {
                workers.forEach(worker -> worker.thread.interrupt());
                throw new CancellationException("interrupted while comparing");
            }
            workers.removeIf(this::isDone);
            narrator.progress("runs", rows.size(), jobs.size());
        }
    }

    private boolean isDone(Worker worker) {
        boolean ended = worker.ended;
        long lateNanos =
                System.nanoTime() - worker.startNanos - limits.timeLimit().toNanos();
        Row row = worker.row;
        if (!worker.overdue && row != null) {
            rows.put(worker.index, row);
            return true;
        }
        if (!worker.overdue && !ended && lateNanos > 0) {
            worker.overdue = true;
            worker.thread.interrupt();
            recordFailure(
                    worker.index,
                    Outcome.ENDLESS,
                    "given up after the time limit of " + Durations.format(limits.timeLimit()));
        }
        return ended || lateNanos > GRACE_NANOS;
    }

    private void recordFailure(int index, Outcome outcome, String why) {
        rows.put(index, jobs.get(index).failedRow(outcome, why));
    }
}
