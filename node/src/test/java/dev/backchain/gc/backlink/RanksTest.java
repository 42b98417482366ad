package dev.backchain.gc.backlink;

import static dev.backchain.gc.backlink.SearchScript.ring;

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
    void aRootIsLoweredToSupportTheSuspect() {
        new SearchScript(2).given(LOW_AND_HIGH).expect("""
                2: set high 0 low
                2: set low 0 low
                2: drop low
                ranks 2
                    low: suspect
                    high: root
                hurry 2
                outcome 2
                    low: ROOT at high
                ranks 2
                    high: root
                    low: supported by high
                """);
    }

    @Test
    void theLowestBlockOfADeadCycleIsASuspect() {
        new SearchScript(2).given(LOW_AND_HIGH).expect("""
                2: set low 0 high
                2: set high 0 low
                2: drop high
                2: drop low
                ranks 2
                    low: suspect
                    high: supported by low
                hurry 2
                    2 frees high
                    2 frees low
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
    void anObjectBecomesASuspectWhenTheProxyThatSupportedItIsReset() {
        SearchScript script = ring(4, 4);
        script.inject(1, 2, new Risen(script.id("b"), Ranks.UNRANKED));
        script.expect("""
                ranks 2
                    b: suspect
                    c': supported by b
                """);
    }
}
