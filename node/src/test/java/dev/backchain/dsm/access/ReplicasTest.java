package dev.backchain.dsm.access;

import dev.backchain.Script;
import org.junit.jupiter.api.Test;

/** A node keeps what it has read, and a write waits until every such copy is gone. */
class ReplicasTest {
    private static final String READ_BY_TWO = """
            1: new a
            1: send a 2
            1: send a 3
            deliver all
            2: read a
            deliver all
            """;

    @Test
    void aWriteWaitsForTheInvalidationAndSoDoesAReadBehindIt() {
        new Script(3).given(READ_BY_TWO).expect("""
                2: read a
                    2: read a = 0
                1: write a 7
                    1 -> 2 INVALIDATE a
                1: read a
                # The write has not taken effect, so the replica is still right.
                2: read a
                    2: read a = 0
                deliver 1 -> 2 INVALIDATE
                    2 -> 1 INVALIDATED a
                deliver 2 -> 1 INVALIDATED
                    1: write a 7 = ok
                    1: read a = 7
                2: read a
                    2 -> 1 LOAD a
                """);
    }

    @Test
    void oneInvalidationServesAllWaitingWritesAndNoReplicaIsGrantedMeanwhile() {
        new Script(3).given(READ_BY_TWO).expect("""
                1: add a 1
                    1 -> 2 INVALIDATE a
                3: read a
                    3 -> 1 LOAD a
                deliver 3 -> 1 LOAD
                1: add a 1
                deliver all
                    2 -> 1 INVALIDATED a
                    1: add a 1 = 0
                    1: add a 1 = 1
                    1 -> 3 ANSWER
                    3: read a = 1
                3: read a
                    3 -> 1 LOAD a
                """);
    }

    @Test
    void aReadDoesNotOvertakeTheNodesOwnWrite() {
        new Script(3).given(READ_BY_TWO).expect("""
                2: write a 7
                    2 -> 1 STORE a
                2: read a
                    2 -> 1 LOAD a
                deliver all
                    1 -> 2 INVALIDATE a
                    2 -> 1 INVALIDATED a
                    1 -> 2 ANSWER
                    1 -> 2 ANSWER
                    2: write a 7 = ok
                    2: read a = 7
                """);
    }

    @Test
    void aCompareAndSetThatFailsLeavesTheReplicas() {
        new Script(3).given(READ_BY_TWO).expect("""
                1: swap a 0 a a
                    1: swap a 0 a a = null
                1: swap a 0 null a
                    1 -> 2 INVALIDATE a
                """);
    }

    @Test
    void aSilentReplicaHoldsUpWritesButNotReadsUntilItsNodeIsExcluded() {
        new Script(3).given(READ_BY_TWO).expect("""
                pause 2
                1: write a 7
                    1 -> 2 INVALIDATE a
                1: read a
                wait 1000
                    1: read a = 0
                exclude 2 at 1
                    1: write a 7 = ok
                    1 -> 3 WORD
                """);
    }

    @Test
    void onlyAWindowOfWritesMayWaitForASilentReplica() {
        new Script(3).window(2).given(READ_BY_TWO).given("""
                pause 2
                1: write a 1
                1: write a 2
                1: write a 3
                """).expect("""
                wait 1000
                    1: write a 3 = unreachable
                1: write a 4
                    1: write a 4 = unreachable
                resume 2
                deliver all
                    2 -> 1 INVALIDATED a
                    1: write a 1 = ok
                    1: write a 2 = ok
                """);
    }

    @Test
    void aReplicaOfASlotKeepsNothingAliveAndIsNoReference() {
        new Script(3).given(READ_BY_TWO).given("""
                1: new b
                1: set a 0 b
                deliver all
                2: get a 0
                deliver all
                """).expect("""
                2: get a 0
                    2: get a 0 = b
                2: drop b
                2: drop b
                    2 -> 1 RELEASE b
                # The replica still has the id, but only the home can make a reference of it.
                2: get a 0
                    2 -> 1 LOAD a
                """);
    }
}
