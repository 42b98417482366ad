package dev.backchain.study.explore;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.ScenarioRuns;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Link;
import dev.backchain.config.Links;
import dev.backchain.config.Transport;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.sim.Simulator;
import dev.backchain.study.ResourceLimits;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.RunResult;
import dev.backchain.workload.scenario.Player;
import dev.backchain.workload.scenario.Scenario;
import dev.backchain.workload.scenario.ScenarioParser;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExhaustiveSearchTest {
    private static final String TWO_WRITERS = """
            1: new a
            1: send a 2
            1: send a 3
            settle
            start 2: write a 2
            wait 1ms
            3: write a 3
            settle
            """;

    private static ExhaustiveSearch.Result search(String text, int delays, int threads, Duration limit) {
        Scenario scenario = ScenarioParser.parse("s.scn", text, ResolvedConfig.vocabulary());
        ClusterConfig config = scenario.configure(ClusterConfig.of(3)).withTransport(Transport.SIM);
        return new ExhaustiveSearch(scenario, config, delays)
                .search(new ResourceLimits(threads, limit), false, Narrator.SILENT);
    }

    private static ExhaustiveSearch.Result search(String text, int delays, int threads) {
        return search(text, delays, threads, Duration.ofMinutes(1));
    }

    /** The senders of the first frames to node 1, in order of arrival. */
    private static String play(ClusterConfig config, SchedulePlayback playback) {
        Map<Integer, Long> arrivals = new TreeMap<>();
        Script watched = new Script() {
            @Override
            public void begin(Simulator simulator) {
                playback.begin(simulator);
                simulator.lateFrames().listen((from, to, nanos) -> {
                    if (to == 1) {
                        arrivals.putIfAbsent(from, nanos);
                    }
                });
            }

            @Override
            public String next(Player player) {
                return playback.next(player);
            }
        };
        assertThat(Trial.run(config, watched, false).message()).isEmpty();
        return arrivals.entrySet().stream()
                .sorted(Map.Entry.comparingByValue())
                .map(arrival -> arrival.getKey().toString())
                .collect(Collectors.joining());
    }

    @ParameterizedTest
    @CsvSource({"0, 234", "1, 234 243 324 342", "2, 234 243 324 342 423 432"})
    void threeRacingFramesComeInJustTheOrdersThatTheDelaysAllow(int delays, String expected) {
        ClusterConfig config = ClusterConfig.of(4)
                .withTransport(Transport.SIM)
                .withLinks(Links.of(new Link(Duration.ofNanos(100_000), Duration.ZERO, 0)));
        List<String> statements = List.of(
                "2: new a",
                "3: new b",
                "4: new c",
                "start 2: send a 1",
                "wait 20us",
                "start 3: send b 1",
                "wait 20us",
                "start 4: send c 1");
        Set<String> orders = new TreeSet<>();
        for (Queue<Schedule> waiting = new ArrayDeque<>(List.of(Schedule.USUAL)); !waiting.isEmpty(); ) {
            Schedule schedule = waiting.remove();
            SchedulePlayback playback = new SchedulePlayback(statements, schedule);
            orders.add(play(config, playback));
            waiting.addAll(playback.successors(100_000_000, schedule.delays().size() < delays));
        }
        assertThat(String.join(" ", orders)).isEqualTo(expected);
    }

    @Test
    void aFailingOrderIsSavedAsAScenarioThatGoesTheSameWay() {
        String racy = "latency 200us\n" + TWO_WRITERS + "1: read a = 3";
        assertThat(search(racy, 0, 1).complete()).isTrue();

        ExhaustiveSearch.Result result = search(racy, 2, 3);
        assertThat(result.complete()).isFalse();
        assertThat(result.exhausted()).isZero();
        Counterexample failure = result.counterexample().orElseThrow();
        assertThat(failure.scenario()).containsOnlyOnce("delay 2 1 ").contains("latency 200us");
        assertThat(search(racy, 2, 1)).isEqualTo(result);

        RunResult again = ScenarioRuns.play(failure.scenario());
        assertThat(again.failures())
                .singleElement()
                .asString()
                .contains(failure.shrunk().message());
    }

    @Test
    void aSearchSaysWhetherItWasComplete() {
        ExhaustiveSearch.Result whole = search(TWO_WRITERS, 1, 2);
        assertThat(whole.counterexample()).isEmpty();
        assertThat(whole.complete()).isTrue();
        assertThat(whole.schedules()).isGreaterThan(8);

        ExhaustiveSearch.Result cut = search(TWO_WRITERS, 1, 2, Duration.ofNanos(1));
        assertThat(cut.complete()).isFalse();
        assertThat(cut.exhausted()).isZero();
    }

    @Test
    void delayCountsFramesFromWhereItStandsAndExcusesALongSilence() {
        String late = TWO_WRITERS.replace("start 2", "delay 2 1 %s\nstart 2") + "1: read a = %d";
        assertThat(ScenarioRuns.play(late.formatted("5ms", 2)).failures()).isEmpty();
        assertThat(ScenarioRuns.play(late.formatted("5 ms frame=9", 3)).failures())
                .isEmpty();
        assertThat(ScenarioRuns.play(
                                "1: new a\n1: send a 2\nsettle\ndelay 2 1 1m\nexpect error unreachable 2: write a 1")
                        .failures())
                .isEmpty();
    }
}
