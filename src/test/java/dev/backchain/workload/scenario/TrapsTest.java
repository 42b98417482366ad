package dev.backchain.workload.scenario;

import static dev.backchain.ScenarioRuns.play;
import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.workload.run.RunResult;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Scenarios too long to write out, each of which a plain version of the protocol gets wrong or makes quadratic. */
class TrapsTest {
    private static String repeat(int from, int to, IntFunction<String> lines) {
        return IntStream.range(from, to).mapToObj(lines).collect(Collectors.joining("\n", "", "\n"));
    }

    private static RunResult passing(String scenario) {
        RunResult result = play(scenario);
        assertThat(result.failures()).isEmpty();
        return result;
    }

    /** A list whose head is held, with its neighbours on so many nodes in turn. */
    private static String liveList(int length, int nodes) {
        return "1: new l0\n"
                + repeat(1, length, i -> (i % nodes + 1) + ": new l" + i + "\nset l" + (i - 1) + ".0 l" + i);
    }

    @Test
    void manySendsNeedOnlyTheLinkForward() {
        passing("hold 2 1\n" + repeat(0, 1000, i -> "1: new o" + i + "\n1: send o" + i + " 2"));
    }

    @Test
    void deadCyclesThatAppearOneAfterAnotherDoNotEachTraceTheLiveHeap() {
        int live = 4000;
        int cycles = 500;
        RunResult result = passing("nodes 1\ngc off\n" + liveList(live, 1)
                + repeat(
                        0,
                        cycles,
                        i -> "1: new c" + i + " slots=3\nset c" + i + ".0 c" + i + "\nset c" + i + ".1 l" + (3000 + i))
                + repeat(1, cycles, i -> "set c" + (i - 1) + ".2 c" + i) + repeat(1, cycles, i -> "drop c" + i)
                + repeat(1, live, i -> "drop l" + i)
                + "gc on\nsettle\ndrop c0\nsettle\nexpect objects " + live);
        assertThat(result.stats().visited()).isLessThan(10L * live);
    }

    @Test
    void notEveryNodeOfALongRingSearchesAllOfIt() {
        int nodes = 128;
        RunResult result = passing("nodes " + nodes + "\ngc off\n" + liveList(nodes, nodes) + "set l127.0 l0\n"
                + repeat(0, nodes, i -> "drop l" + i) + "gc on\nsettle\nexpect objects 0");
        assertThat(result.stats().collectorMessages()).isLessThan((long) nodes * nodes);
    }

    @Test
    void aLongPassDoesNotKeepAFullHeapFromItsLocalCycles() {
        passing("nodes 2\nheap 64k\ngc off\n" + liveList(60, 2) + "set l59.0 l59\n" + repeat(1, 60, i -> "drop l" + i)
                + "gc on\nsettle\nlink 1 2 100ms\nlink 2 1 100ms\n1: new p\n1: get l0.0\n"
                + repeat(1, 59, i -> "1: get l" + i + ".0\n1: drop l" + i)
                + "settle\n1: drop l59\nwait 1s\n"
                + repeat(0, 30, i -> "1: new big" + i + " bytes=8000\nset big" + i + ".0 big" + i + "\ndrop big" + i));
    }

    @Test
    void namesGoOnWorkingHoweverLongANodeStaysSilent() {
        passing("1: new x\ncrash 3\n" + repeat(0, 1100, i -> "try 1: lookup nothing")
                + repeat(0, 12_000, i -> "1: bind name x") + "2: lookup name\nexclude 3");
    }

    @Test
    void aHubThatOneReferrerProvesLiveSparesTheOthers() {
        String built = "nodes 1\ngc off\n1: new hub\nset hub.0 hub\n1: new table slots=3000\n"
                + repeat(
                        0,
                        3000,
                        i -> "1: new r" + i + "\nset table." + i + " r" + i + "\nset r" + i + ".0 hub\ndrop r" + i)
                + "gc on\nsettle\n";
        assertThat(passing(built + "drop hub\nsettle").stats().visited())
                .isLessThan(passing(built).stats().visited() + 20);
    }
}
