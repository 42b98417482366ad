package dev.backchain.gc.backlink;

import static dev.backchain.gc.backlink.SearchScript.SETTLE;
import static dev.backchain.gc.backlink.SearchScript.ring;

import dev.backchain.Script;
import org.junit.jupiter.api.Test;

/** Passes that meet a silent or an excluded node. */
class StalledPassTest {
    @Test
    void aPassWaitsForASilentHolderAndGoesOnWhenItIsHeard() {
        ring(2, 2).expect("""
                pause 2
                1: drop a
                hurry 1
                    1 -> 2 SEARCH a
                wait 1500
                    1 -> 2 WATCH
                outcome 1
                    a: WAITING
                # There is no deadline.
                wait 60000
                resume 2
                deliver all
                    2 -> 1 SEARCH b (via 2)
                    2 -> 1 WATCH
                    1 -> 2 POLL
                    2 -> 1 POLLED (untouched)
                    1 -> 2 VERDICT
                    1 -> 2 RELEASE b
                    2 -> 1 RELEASE a
                    2 frees b
                    1 frees a
                """);
    }

    @Test
    void aHolderThatIsKnownToBeSilentIsNotAskedButStillCounts() {
        ring(2, 2).given("1: new other\npause 2\n1: send other 2\nwait 1500").expect("""
                1: drop a
                hurry 1
                outcome 1
                    a: WAITING
                resume 2
                deliver all
                    1: send other 2 = ok
                    2 -> 1 ADOPT other
                    1 -> 2 SEARCH a
                    2 -> 1 SEARCH b (via 2)
                    1 -> 2 POLL
                    2 -> 1 POLLED (untouched)
                    1 -> 2 VERDICT
                    1 -> 2 RELEASE b
                    2 -> 1 RELEASE a
                    2 frees b
                    1 frees a
                """);
    }

    @Test
    void aLossInAWatchedTableRestartsThePass() {
        waitingForNode3().expect("""
                wait 2500
                    1 -> 3 WATCH
                    1 -> 2 WATCH
                deliver all
                outcome 1
                    a: WAITING
                2: acquire h
                2: set h 0 null
                    2 -> 1 CHANGED
                deliver 2 -> 1 CHANGED
                    1 -> 3 END
                    1 -> 2 END
                    1 -> 2 SEARCH a
                # The new pass does not come to node 3, which is still silent.
                deliver all
                    2 -> 1 SEARCH b (via 2)
                    1 -> 2 POLL
                    2 -> 1 POLLED (untouched)
                    1 -> 2 VERDICT
                    1 -> 2 RELEASE b
                    2 -> 1 RELEASE a
                    2 frees b
                    1 frees a
                """);
    }

    @Test
    void aLossBeforeTheWatchIsReportedAtOnce() {
        waitingForNode3().expect("""
                2: acquire h
                2: set h 0 null
                wait 2500
                    1 -> 3 WATCH
                    1 -> 2 WATCH
                deliver 1 -> 2 WATCH
                    2 -> 1 CHANGED
                """);
    }

    @Test
    void anExclusionRestartsThePassWhichThenFreesWhatTheExcludedNodeHeld() {
        waitingForNode3().given("wait 2500\ndeliver all").expect("""
                exclude 3 at 1 2
                    1 -> 2 WORD
                    1 -> 2 END
                    1 -> 2 SEARCH a
                    2 -> 1 CHANGED
                    2 -> 1 WORD
                deliver all
                    2 frees h
                    2 -> 1 CHANGED
                    2 -> 1 SEARCH b (via 2)
                    1 -> 2 END
                    1 -> 2 END
                    1 -> 2 POLL
                    2 -> 1 POLLED (untouched)
                    1 -> 2 VERDICT
                    1 -> 2 RELEASE b
                    2 -> 1 RELEASE a
                    2 frees b
                    1 frees a
                """);
    }

    @Test
    void theTableOfAnExcludedLeaderIsDropped() {
        ring(2, 2).given("1: drop a\nhurry 1\ndeliver 1 -> 2 SEARCH").expect("""
                tables 2
                    a' b
                exclude 1 at 2
                    2 frees b
                tables 2
                """);
    }

    /** The ring of a and b is reached only through h on node 2, which node 3 holds. Node 3 does not answer a's pass. */
    private static Script waitingForNode3() {
        return ring(2, 3).given("""
                2: new h
                2: send h 3
                2: acquire b
                2: set h 0 b
                2: drop b
                2: drop h
                """).given(SETTLE).given("""
                pause 3
                1: drop a
                hurry 1
                deliver all
                """);
    }
}
