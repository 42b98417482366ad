package dev.backchain.gc.backlink;

import static dev.backchain.gc.backlink.SearchScript.ring;

import org.junit.jupiter.api.Test;

/** One pass, from its first question to its end. */
class PassTest {
    /** In a ring of three, node 3 has searched, and its question is on its way to node 2. */
    private static final String NODE_3_HAS_SEARCHED = """
            1: drop a
            hurry 1
            deliver 1 -> 3 SEARCH
            """;

    @Test
    void aDeadCycleAcrossTwoNodesIsFreed() {
        ring(2, 2).expect("""
                1: drop a
                hurry 1
                    1 -> 2 SEARCH a
                tables 1
                    a
                deliver 1 -> 2 SEARCH
                    2 -> 1 SEARCH b (via 2)
                tables 2
                    a' b
                # Node 1 finds that a, which is in its table, is the only referrer of its proxy for b.
                deliver 2 -> 1 SEARCH
                    1 -> 2 POLL
                deliver all
                    2 -> 1 POLLED (untouched)
                    1 -> 2 VERDICT
                    1 -> 2 RELEASE b
                    2 -> 1 RELEASE a
                    2 frees b
                    1 frees a
                tables 1
                tables 2
                outcome 1
                    a: GARBAGE
                """);
    }

    @Test
    void aNodeThatHasJustAnsweredTheOnlyQuestionIsNotPolled() {
        new SearchScript(2).given("""
                2: new a
                1: new b
                2: send a 1
                deliver all
                2: set a 0 a
                1: set b 0 b
                1: set b 1 a
                1: drop a
                1: drop b
                """).expect("""
                2: drop a
                hurry 2
                    2 -> 1 SEARCH a
                deliver 2 -> 1 SEARCH
                    1 -> 2 SEARCHED
                deliver 1 -> 2 SEARCHED
                    2 -> 1 VERDICT
                deliver all
                    1 frees b
                    1 -> 2 RELEASE a
                    2 frees a
                """);
    }

    @Test
    void aQuestionWithOneWayOnIsForwarded() {
        ring(4, 4).expect("""
                1: drop a
                hurry 1
                    1 -> 4 SEARCH a
                deliver all
                    4 -> 3 SEARCH d (via 4)
                    3 -> 1 SEARCHED (via 4, ask 2 about c)
                    1 -> 2 SEARCH c
                    2 -> 1 SEARCH b (via 2)
                    1 -> 3 POLL
                    1 -> 2 POLL
                    1 -> 4 POLL
                    3 -> 1 POLLED (untouched)
                    2 -> 1 POLLED (untouched)
                    4 -> 1 POLLED (untouched)
                    1 -> 3 VERDICT
                    1 -> 2 VERDICT
                    1 -> 4 VERDICT
                    1 -> 2 RELEASE b
                    3 -> 4 RELEASE d
                    2 -> 3 RELEASE c
                    4 -> 1 RELEASE a
                    2 frees b
                    4 frees d
                    3 frees c
                    1 frees a
                """);
    }

    @Test
    void aSearchThatMeetsARootFreesNothingAndLeavesNoTable() {
        ring(3, 3).given("2: acquire b").expect("""
                1: drop a
                hurry 1
                    1 -> 3 SEARCH a
                deliver all
                    3 -> 2 SEARCH c (via 3)
                    2 -> 3 LIVE c (from a root)
                    2 -> 1 SEARCHED (stopped, via 3)
                    3 -> 1 LIVE a (from a root)
                outcome 1
                    a: ROOT at b
                tables 1
                tables 2
                tables 3
                ranks 1
                    a: supported from 3
                    b': supported by a
                """);
    }

    @Test
    void aPathThatBreaksBeforeItIsRenumberedIsReported() {
        ring(3, 3).given("2: acquire b").given(NODE_3_HAS_SEARCHED).expect("""
                deliver 3 -> 2 SEARCH
                    2 -> 3 LIVE c (from a root)
                    2 -> 1 SEARCHED (stopped, via 3)
                3: acquire c
                3: set c 0 null
                    3 -> 1 RELEASE a
                deliver 2 -> 3 LIVE
                    3 -> 1 CHANGED
                deliver all
                    1 frees a
                    1 -> 2 RELEASE b
                    1 -> 2 END
                    1 -> 3 END
                    1 -> 3 END
                tables 3
                """);
    }

    @Test
    void aTouchAfterANodesAnswerIsCaughtByThePoll() {
        ring(3, 3).given(NODE_3_HAS_SEARCHED).expect("""
                3: acquire c
                deliver all
                    2 -> 1 SEARCHED (via 3, ask 1 about b)
                    1 -> 2 POLL
                    1 -> 3 POLL
                    2 -> 1 POLLED (untouched)
                    3 -> 1 POLLED (touched)
                    1 -> 2 END
                    1 -> 3 END
                outcome 1
                    a: DISTURBED
                """);
    }

    @Test
    void withoutThePollThatTouchGoesUnheard() {
        new SearchScript(3)
                .without("second-poll")
                .given(SearchScript.ringCommands(3))
                .given(NODE_3_HAS_SEARCHED)
                .expect("""
                # Node 3 has a handle on c, which points to a.
                3: acquire c
                deliver all
                    2 -> 1 SEARCHED (via 3, ask 1 about b)
                    1 -> 2 VERDICT
                    1 -> 3 VERDICT
                    1 -> 2 RELEASE b
                    2 -> 3 RELEASE c
                    3 -> 1 RELEASE a
                    2 frees b
                    1 frees a
                """);
    }

    @Test
    void aTouchOnTheLeaderNeedsNoPoll() {
        ring(2, 2).expect("""
                1: drop a
                hurry 1
                    1 -> 2 SEARCH a
                1: acquire a
                1: drop a
                # The touched entry is examined again, in case it has a root now.
                deliver all
                    2 -> 1 SEARCH b (via 2)
                    1 -> 2 SEARCH a
                    2 -> 1 SEARCHED
                    1 -> 2 END
                outcome 1
                    a: DISTURBED
                """);
    }

    @Test
    void aDisturbedPassGivesItsSuspectBack() {
        ring(3, 3)
                .given(NODE_3_HAS_SEARCHED)
                .given("3: acquire c\n3: drop c\ndeliver all")
                .expect("""
                # Block c is supported, so its loss has made no suspect.
                ranks 3
                    c: supported from 2
                    a': no rank
                ranks 1
                    a: suspect
                    b': supported by a
                hurry 1
                    1 -> 3 SEARCH a
                deliver all
                    3 -> 2 SEARCH c (via 3)
                    2 -> 1 SEARCHED (via 3, ask 1 about b)
                    1 -> 2 POLL
                    1 -> 3 POLL
                    2 -> 1 POLLED (untouched)
                    3 -> 1 POLLED (untouched)
                    1 -> 2 VERDICT
                    1 -> 3 VERDICT
                    1 -> 2 RELEASE b
                    2 -> 3 RELEASE c
                    3 -> 1 RELEASE a
                    2 frees b
                    3 frees c
                    1 frees a
                """);
    }

    @Test
    void withoutRanksEveryLossStartsASearch() {
        new SearchScript(3)
                .option("ranks", "false")
                .given(SearchScript.ringCommands(3))
                .expect("""
                3: acquire c
                3: drop c
                hurry 3
                    3 -> 2 SEARCH c
                deliver all
                    2 -> 1 SEARCH b (via 2)
                    1 -> 2 LIVE b (from a root)
                    1 -> 3 SEARCHED (stopped, via 2)
                    2 -> 3 LIVE c (from a root)
                outcome 3
                    c: ROOT at a
                """);
    }

    @Test
    void aSearchStopsAtALowerRankWithoutLookingForARoot() {
        new SearchScript(3).given("""
                2: new low
                3: new high
                3: set high 0 high
                3: send high 2
                2: send low 1
                deliver all
                2: set low 0 high
                2: drop high
                2: drop low
                """).expect("""
                # The only root of low is on node 1, which is not asked.
                3: drop high
                hurry 3
                    3 -> 2 SEARCH high
                deliver all
                    2 -> 3 LIVE high (also the answer)
                outcome 3
                    high: LOWER at low
                """);
    }

    @Test
    void aTracedSearchIgnoresRanksAndNumbersItsStepsAcrossNodes() {
        ring(3, 3).expect("""
                3: search c
                    3 -> 2 SEARCH c (traced)
                deliver all
                    2 -> 3 SEARCHED (ask 1 about b)
                    3 -> 1 SEARCH b (traced)
                    1 -> 3 SEARCHED (stopped)
                    3: search c = ok
                    3 -> 2 END
                    3 -> 1 END
                steps 3
                    1. pop c
                steps 2
                    2. pop c', push b
                    3. pop b
                steps 1
                    4. pop b', push a
                    5. pop a, a root
                """);
    }
}
