package dev.backchain.study.explore;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Transport;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.study.ResourceLimits;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.scenario.Line;
import dev.backchain.workload.scenario.Scenario;
import dev.backchain.workload.scenario.ScenarioWorkload;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * Plays a scenario in every order of deliveries that a few delayed frames can cause, those with fewer delays first.
 * This is Emmi, Qadeer and Rakamaric's delay-bounded scheduling, except that any number of frames may overtake one
 * delayed frame.
 */
public final class ExhaustiveSearch {
    /**
     * The result of a search.
     *
     * @param exhausted the most delays with which every order has been tried and has passed; -1 if the usual one
     *     fails
     * @param complete whether that is as many as were asked for
     * @param digest the sum of all schedules' digests
     */
    public record Result(
            long schedules,
            long statements,
            int exhausted,
            boolean complete,
            long digest,
            Optional<Counterexample> counterexample) {}

    private record Played(Schedule schedule, Outcome outcome, List<Schedule> successors) {}

    /** This many schedules take about 100 MB. Further ones are dropped, and the search is then incomplete. */
    private static final int MAX_WAITING = 1_000_000;

    private static final int AHEAD_PER_THREAD = 8;
    private static final long NANOS_PER_MICRO = 1000;

    private final ClusterConfig config;
    private final List<String> statements;
    private final int maxDelays;
    private final long longestDelayNanos;
    private final long startNanos = System.nanoTime();
    private final Queue<Schedule> waiting = new ArrayDeque<>(List.of(Schedule.USUAL));
    private final Queue<Schedule> waitingWithOneMoreDelay = new ArrayDeque<>();
    private int delays;
    private int fewestDelaysDropped = Integer.MAX_VALUE;
    private long schedules;
    private long statementsPlayed;
    private long digest;

    /** Throws {@link InputException} if the scenario cannot be played on that cluster. */
    public ExhaustiveSearch(Scenario scenario, ClusterConfig config, int maxDelays) {
        if (config.transport() != Transport.SIM || !config.checked()) {
            throw new InputException("explore always uses the sim transport and the checker");
        }
        ResolvedConfig resolved = new ScenarioWorkload(scenario).plan(config);
        this.config = config;
        this.statements = scenario.lines().stream().map(Line::text).toList();
        this.maxDelays = maxDelays;
        // The longest delay lets everything else come to a stop, but is too short to be taken for a fault.
        this.longestDelayNanos = Math.max(
                1,
                Math.min(
                        resolved.timing().silenceNanos() / 10, resolved.timing().operationNanos() / 50));
    }

    /** Call once. {@code fromClusterFile} says whether a failure's header must spell out the defaults. */
    public Result search(ResourceLimits limits, boolean fromClusterFile, Narrator narrator) {
        ExecutorService threads = Executors.newFixedThreadPool(limits.threads());
        try {
            for (; !waiting.isEmpty(); delays++) {
                Optional<Played> failure = playWaiting(threads, limits, narrator);
                if (failure.isPresent() || !waiting.isEmpty()) {
                    return result(
                            Math.min(delays, fewestDelaysDropped) - 1,
                            failure.map(it ->
                                    new Counterexample(config.seed(), it.outcome, roundDelays(it), fromClusterFile)));
                }
                waiting.addAll(waitingWithOneMoreDelay);
                waitingWithOneMoreDelay.clear();
            }
            return result(Math.min(maxDelays, fewestDelaysDropped - 1), Optional.empty());
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        } finally {
            threads.shutdownNow();
            narrator.pause();
        }
    }

    private Result result(int exhausted, Optional<Counterexample> counterexample) {
        return new Result(schedules, statementsPlayed, exhausted, exhausted == maxDelays, digest, counterexample);
    }

    /**
     * Plays schedules until none is waiting, one fails, or the time is up. Results are taken in order, so the failure
     * that is found does not depend on the threads.
     */
    private Optional<Played> playWaiting(ExecutorService threads, ResourceLimits limits, Narrator narrator) {
        Queue<CompletableFuture<Played>> ahead = new ArrayDeque<>();
        while (!waiting.isEmpty() || !ahead.isEmpty()) {
            while (!waiting.isEmpty() && ahead.size() < AHEAD_PER_THREAD * limits.threads()) {
                Schedule schedule = waiting.remove();
                ahead.add(CompletableFuture.supplyAsync(() -> play(schedule), threads));
            }
            Played next = ahead.remove().join();
            if (schedules > 0
                    && System.nanoTime() - startNanos > limits.timeLimit().toNanos()) {
                waiting.add(next.schedule);
                break;
            }
            schedules++;
            statementsPlayed += next.outcome.statements().size();
            digest += Long.parseUnsignedLong(next.outcome.digest(), 16);
            if (next.outcome.failed()) {
                return Optional.of(next);
            }
            next.successors.forEach(this::enqueue);
            narrator.progress("schedules", schedules, 0);
        }
        return Optional.empty();
    }

    private void enqueue(Schedule schedule) {
        int count = schedule.delays().size();
        Queue<Schedule> queue = count == delays ? waiting : waitingWithOneMoreDelay;
        if (queue.size() < MAX_WAITING / 2) {
            queue.add(schedule);
        } else {
            fewestDelaysDropped = Math.min(fewestDelaysDropped, count);
        }
    }

    private Played play(Schedule schedule) {
        SchedulePlayback playback = new SchedulePlayback(statements, schedule);
        Outcome outcome = Trial.run(config, playback, false);
        return new Played(
                schedule,
                outcome,
                playback.successors(longestDelayNanos, schedule.delays().size() < maxDelays));
    }

    /** Rounds each delay up to whole microseconds, as long as the run still fails in the same way. */
    private Outcome roundDelays(Played failure) {
        Played best = failure;
        for (Schedule.Delay delay : failure.schedule.delays()) {
            Played rounded = play(best.schedule.with(
                    delay.frame(), (delay.nanos() + NANOS_PER_MICRO - 1) / NANOS_PER_MICRO * NANOS_PER_MICRO, 0));
            best = rounded.outcome.kind().equals(failure.outcome.kind()) ? rounded : best;
        }
        return best.outcome;
    }
}
