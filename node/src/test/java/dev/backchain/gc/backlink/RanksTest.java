package dev.backchain.gc.backlink;

import static dev.backchain.gc.backlink.SearchScript.SETTLE;
import static dev.backchain.gc.backlink.SearchScript.ring;
import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.Script;
import dev.backchain.gc.backlink.SearchMessage.Risen;
import org.junit.jupiter.api.Test;

/** Every block is supported or a suspect. Initial ranks are pseudo-random, but the same in each run. */
class RanksTest {
    /** Two objects on node 2, whose initial ranks are in this order. */
    private static final String LOW_AND_HIGH = """
            2: new low
            2: new high
            """;

    @Test
    void aBlockWithALowerReferrerIsNoSuspect() {
        new SearchScript(2).given(LOW_AND_HIGH).expect("""
                2: set low 0 high
                2: set high 0 low
                2: drop high
                ranks 2
                    low: root
                    high: supported by low
                """);
    }

    @Test
    void aSuspectRisesAboveItsReferrerWithoutAPass() {
        new SearchScript(2).given(LOW_AND_HIGH).expect("""
                2: set high 0 low
                2: set low 0 low
                2: drop low
                ranks 2
                    low: suspect
                    high: root
                hurry 2
                outcome 2
                    low: ROSE
                ranks 2
                    high: root
                    low: supported by high
                """);
    }

    @Test
    void aDeadCycleCannotRiseAboveItself() {
        new SearchScript(2).given(LOW_AND_HIGH).expect("""
                2: set low 0 high
                2: set high 0 low
                2: drop high
                2: drop low
                ranks 2
                    low: suspect
                    high: supported by low
                hurry 2
                    2 frees low
                    2 frees high
                outcome 2
                    low: GARBAGE
                """);
    }

    @Test
    void aLeafNeedsNoSupportUntilItPointsToSomething() {
        new SearchScript(2)
                .given("1: new a\n2: new b\n1: send a 2\ndeliver all")
                .expect("""
                1: drop a
                ranks 1
                    a: no support
                2: set a 0 b
                    2 -> 1 STORE a
                deliver 2 -> 1 STORE
                    1 -> 2 ADOPT b
                    1 -> 2 ANSWER
                ranks 1
                    a: suspect
                    b': no rank
                """);
    }

    @Test
    void aSuspectRisesAboveARemoteReferrerOnceItKnowsItsRank() {
        new SearchScript(3).given("""
                2: new low
                3: new high
                2: set low 0 low
                2: send low 3
                3: send high 1
                deliver all
                3: set high 0 low
                3: drop low
                3: drop high
                """).expect("""
                2: drop low
                hurry 2
                    2 -> 3 SEARCH low
                deliver all
                    3 -> 2 SEARCHED (ask 1 about high)
                    2 -> 3 END
                outcome 2
                    low: ROSE
                ranks 2
                    low: supported from 3
                """);
    }

    @Test
    void aRenumberingSupportsThePathAcrossNodes() {
        new SearchScript(2).given("""
                1: new root
                2: new b
                2: set b 0 b
                2: send b 1
                deliver all
                1: set root 0 b
                1: drop b
                """).expect("""
                2: drop b
                ranks 1
                    root: root
                    b': no rank
                ranks 2
                    b: suspect
                hurry 2
                    2 -> 1 SEARCH b
                deliver all
                    1 -> 2 LIVE b (from a root, also the answer)
                ranks 1
                    root: root
                    b': supported by root
                ranks 2
                    b: supported from 1
                """);
    }

    @Test
    void handlesComeAndGoOnARankedRingWithoutASearch() {
        ring(3, 3).expect("""
                2: acquire b
                2: drop b
                3: acquire c
                3: drop c
                wait 2000
                ranks 1
                    a: root
                    b': supported by a
                ranks 2
                    b: supported from 1
                    c': supported by b
                ranks 3
                    c: supported from 2
                    a': no rank
                """);
    }

    @Test
    void aSuspectThatMovesFarFromTheRootRisesAndTellsTheHomeOfItsProxy() {
        Script script = new SearchScript(2).given("""
                1: new root
                1: new s
                2: new t
                2: set t 0 t
                2: send t 1
                deliver all
                1: set root 0 s
                1: set s 0 t
                1: drop t
                2: drop t
                """);
        // A chain of 20 objects hangs from s, so its ranks rise from there. Only its last object keeps a handle.
        String last = "s";
        for (int i = 1; i <= 20; i++) {
            script.given("1: new c%d\n1: set %s 1 c%d\n1: drop %s\n".formatted(i, last, i, last) + SETTLE);
            last = "c" + i;
        }
        // The root takes over the chain, and s moves to its far end.
        script.given("""
                1: acquire s
                1: acquire c1
                1: set root 0 c1
                1: set s 1 null
                1: set c20 0 s
                1: drop c1
                1: drop c20
                """);
        script.expect("""
                1: drop s
                hurry 1
                    1 -> 2 RISEN t (hops left: 6)
                outcome 1
                    s: ROSE
                deliver all
                hurry 1
                outcome 1
                    s: LOWER at c14
                ranks 2
                    t: supported from 1
                """);
    }

    /** Round a dead cycle the ranks would otherwise rise for ever. */
    @Test
    void aRiseCrossesNodesOnlyWhileItHasHopsLeft() {
        SearchScript script = ring(4, 4);
        long farAbove = Suspects.MAX_VALUE - (1L << 40);
        assertThat(script.inject(1, 2, new Risen(script.id("b"), farAbove, 1)))
                .containsExactly("2 -> 3 RISEN c (hops left: 0)");
        script.expect("""
                ranks 2
                    b: supported from 1
                    c': supported by b
                deliver 2 -> 3 RISEN
                    3 -> 2 SEARCH c
                ranks 3
                    c: suspect
                    d': supported by c
                """);
    }
}
