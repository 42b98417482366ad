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
 * Plays a scenario in every order of deliveries that a few delays can bring about, those with fewer delays first. The
 * bound is that of Emmi, Qadeer and Rakamaric's delay-bounded scheduling, but one delay here lets any number of frames by.
 */
public final class ExhaustiveSearch {
    /**
     * What came of it.
     *
     * @param exhausted the most delays with which every order has been tried and has passed; -1 if the usual one fails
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

    /** About 100 MB. Past it, the search goes on with those that it has, and is incomplete. */
    private static final int MOST_WAITING = 1_000_000;

    private static final int AHEAD_PER_THREAD = 8;
    private static final long MICRO = 1000;

    private final ClusterConfig config;
    private final List<String> statements;
    private final int mostDelays;
    private final long longestNanos;
    private final long startNanos = System.nanoTime();
    private final Queue<Schedule> waiting = new ArrayDeque<>(List.of(Schedule.USUAL));
    private final Queue<Schedule> withOneMore = new ArrayDeque<>();
    private int delays;
    private int firstDropped = Integer.MAX_VALUE;
    private long schedules;
    private long played;
    private long digest;

    /** Throws {@link InputException} if the scenario cannot be played on that cluster. */
    public ExhaustiveSearch(Scenario scenario, ClusterConfig config, int mostDelays) {
        if (config.transport() != Transport.SIM || !config.checked()) {
            throw new InputException("explore always uses the sim transport and the checker");
        }
        ResolvedConfig blueprint = new ScenarioWorkload(scenario).plan(config);
        this.config = config;
        this.statements = scenario.lines().stream().map(Line::text).toList();
        this.mostDelays = mostDelays;
        // Long enough for all else to come to a stop, and too short to pass for a fault.
        this.longestNanos = Math.max(
                1,
                Math.min(blueprint.pace().silenceNanos() / 10, blueprint.pace().operationNanos() / 50));
    }

    /** Call once. {@code fromClusterFile} says whether a failure's header must spell out the defaults. */
    public Result search(ResourceLimits effort, boolean fromClusterFile, Narrator narrator) {
        ExecutorService threads = Executors.newFixedThreadPool(effort.threads());
        try {
            for (; !waiting.isEmpty(); delays++) {
                Optional<Played> failure = playWaiting(threads, effort, narrator);
                if (failure.isPresent() || !waiting.isEmpty()) {
                    return result(
                            Math.min(delays, firstDropped) - 1,
                            failure.map(
                                    it -> new Counterexample(config.seed(), it.outcome, tidy(it), fromClusterFile)));
                }
                waiting.addAll(withOneMore);
                withOneMore.clear();
            }
            return result(Math.min(mostDelays, firstDropped - 1), Optional.empty());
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
        return new Result(schedules, played, exhausted, exhausted == mostDelays, digest, counterexample);
    }

    /** Until none waits, one fails or the time is up. Results are taken in order, so threads do not change which fails. */
    private Optional<Played> playWaiting(ExecutorService threads, ResourceLimits effort, Narrator narrator) {
        Queue<CompletableFuture<Played>> ahead = new ArrayDeque<>();
        while (!waiting.isEmpty() || !ahead.isEmpty()) {
            while (!waiting.isEmpty() && ahead.size() < AHEAD_PER_THREAD * effort.threads()) {
                Schedule schedule = waiting.remove();
                ahead.add(CompletableFuture.supplyAsync(() -> play(schedule), threads));
            }
            Played next = ahead.remove().join();
            if (schedules > 0
                    && System.nanoTime() - startNanos > effort.timeLimit().toNanos()) {
                waiting.add(next.schedule);
                break;
            }
            schedules++;
            played += next.outcome.statements().size();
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
        Queue<Schedule> queue = count == delays ? waiting : withOneMore;
        if (queue.size() < MOST_WAITING / 2) {
            queue.add(schedule);
        } else {
            firstDropped = Math.min(firstDropped, count);
        }
    }

    private Played play(Schedule schedule) {
        Playback playback = new Playback(statements, schedule);
        Outcome outcome = Trial.run(config, playback, false);
        return new Played(
                schedule,
                outcome,
                playback.successors(longestNanos, schedule.delays().size() < mostDelays));
    }

    /** Rounds each delay up to microseconds, if the failure stays. */
    private Outcome tidy(Played failure) {
        Played best = failure;
        for (Schedule.Delay delay : failure.schedule.delays()) {
            Played rounder = play(best.schedule.with(delay.parcel(), (delay.nanos() + MICRO - 1) / MICRO * MICRO, 0));
            best = rounder.outcome.kind().equals(failure.outcome.kind()) ? rounder : best;
        }
        return best.outcome;
    }
}
