package dev.backchain.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.ScenarioRuns;
import dev.backchain.cluster.Cluster;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.heap.TrackingKind;
import dev.backchain.protocol.Ids;
import dev.backchain.references.listing.ListingPlan;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.launch.Transports;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.scenario.ScenarioParser;
import dev.backchain.workload.scenario.ScenarioWorkload;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BoundsTest {
    private static final String DEAD_CYCLE = """
            1: new a
            2: new b
            set a.0 b
            set b.0 a
            %s
            drop a
            drop b
            """ + "wait 2s\n".repeat(12);

    /** The real collector, which never starts a search. */
    private record Lazy(CollectorPlan real) implements CollectorPlan {
        @Override
        public String name() {
            return real.name();
        }

        @Override
        public Promise promise(Map<String, String> options) {
            return real.promise(options);
        }

        @Override
        public TrackingKind tracking(TrackingKind chosen, Map<String, String> options) {
            return chosen;
        }

        @Override
        public boolean searchesBackward() {
            return true;
        }

        @Override
        public Collector create(CollectorContext context) {
            context.setAutomatic(false);
            return real.create(context);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "wait 1ms, true",
        "crash 3, true",
        "partition 1 2 | 3, true",
        "partition 1 | 2 3, false",
        "gc off, false"
    })
    void garbageThatStaysIsOverdueUnlessAFaultConcernsIt(String fault, boolean overdue) {
        ResolvedConfig usual = ResolvedConfig.of(ScenarioRuns.sim(3));
        ResolvedConfig lazy = ScenarioRuns.withCollector(usual, new Lazy(usual.collector()));
        String text = DEAD_CYCLE.formatted(fault);
        ScenarioWorkload workload =
                new ScenarioWorkload(ScenarioParser.parse("test.scn", text, ResolvedConfig.vocabulary()));
        try (Cluster cluster = Cluster.over(Transports.launch(lazy, ClusterObserver.NONE))) {
            assertThat(Run.play(workload, cluster, Narrator.SILENT).failures())
                    .filteredOn(failure -> failure.endsWith("stayed too long, though its nodes can talk: a, b"))
                    .hasSize(overdue ? 1 : 0);
        }
        assertThat(ScenarioRuns.play(text).failures()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"window 2, window 128", "window 128, window 2"})
    void namesRememberedForACrashedNodeAreJudgedByTheWidestWindowSince(String first, String second) {
        StringBuilder names = new StringBuilder();
        for (int i = 0; i < 16; i++) {
            names.append("1: bind n")
                    .append(i)
                    .append(" a\n1: unbind n")
                    .append(i)
                    .append('\n');
        }
        String start = "nodes 2\n" + first + "\n1: new a\ncrash 2\n";
        assertThat(ScenarioRuns.play(start + second + "\n" + names + "check\n").failures())
                .isEmpty();
        assertThat(ScenarioRuns.play(start + names + second + "\ncheck\n").failures())
                .isEmpty();
    }

    @Test
    void aNodeThatHasNotHeardOfItsExclusionMayBeFull() {
        String text = """
                nodes 3
                heap 768
                2: new a bytes=640
                3: new b
                3: new c
                exclude 2 via 1
                try 3: send b 2
                expect error out-of-memory 3: send c 2
                """;
        assertThat(ScenarioRuns.play(text).failures()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "4, 36, 32, 9, 1, ''",
        "5, 36, 32, 9, 1, 'there are 5 messages for the program, where 4 should do'",
        "4, 37, 32, 9, 1, 'there are 5 messages for references, where 4 should do'",
        "4, 37, 33, 9, 1, 'there are 33 search messages, where 32 should do'",
        "4, 36, 32, 10, 1, 'there are 10 table entries, where 9 should do'",
        "4, 36, 32, 9, 2, 'there are 2 waiting records, where 1 should do'"
    })
    void eachCostHasItsBound(long program, long collector, long search, long entries, long waits, String expected) {
        Checker checker = new Checker(new CheckerSettings(
                3, true, true, true, new ListingPlan(), 0, 1000, 5000, 0, node -> 1 << 20, () -> 0));
        int home = Ids.life(1, 1);
        long id = Ids.id(home, 1, 0);
        checker.ended(checker.started(2), 2);
        checker.observe(home, Event.ALLOCATED, id, 1, 0);
        checker.observe(home, Event.SENT, id, Ids.life(2, 1), 0);
        checker.checkCosts(new ClusterCosts(program, collector, search, entries, waits));
        assertThat(checker.findings())
                .extracting(Finding::template)
                .isEqualTo(expected.isEmpty() ? List.of() : List.of(expected));
    }
}
