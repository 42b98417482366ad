package dev.backchain.dsm.references;

import dev.backchain.Script;
import org.junit.jupiter.api.Test;

/** What an excluded node held goes only when every survivor has registered all that it had from that node. */
class ExclusionBarrierTest {
    /** Node 3 is the only holder of node 1's object, and has handed it on to node 2. Node 1 has not heard of that yet. */
    private static final String HANDED_ON = """
            1: new a
            1: send a 3
            1: drop a
            deliver all
            3: send a 2
            deliver 3 -> 2 TRANSFER
            """;

    @Test
    void aSurvivorAcknowledgesOnlyAfterItsOwnRegistrations() {
        new Script(3).given(HANDED_ON).expect("""
                exclude 3 at 1 2
                    1 -> 2 WORD
                show 1
                    a: object, held by 3
                deliver 2 -> 1 REGISTER
                    1 -> 2 REGISTERED a
                deliver 1 -> 2 WORD
                deliver 1 -> 2 REGISTERED
                    2 -> 1 WORD
                show 1
                    a: object, held by 2, held by 3
                deliver 2 -> 1 WORD
                show 1
                    a: object, held by 2
                """);
    }

    @Test
    void withoutTheBarrierTheObjectIsFreedUnderItsNewHolder() {
        new Script(3).without("exclusion-barrier").given(HANDED_ON).expect("""
                exclude 3 at 1
                    1 -> 2 WORD
                    1 frees a
                """);
    }

    @Test
    void anAcknowledgementSpreadsTheExclusion() {
        new Script(3).given("""
                1: new a
                1: send a 3
                1: drop a
                deliver all
                """).expect("""
                exclude 3 at 1
                    1 -> 2 WORD
                deliver 1 -> 2 WORD
                    2 -> 1 WORD
                deliver 2 -> 1 WORD
                    1 frees a
                """);
    }

    @Test
    void anAcknowledgementOfAnOlderViewDoesNotCount() {
        new Script(4).given("""
                1: new a
                1: send a 3
                1: drop a
                deliver all
                exclude 3 at 1 2
                exclude 4 at 1
                """).expect("""
                deliver 2 -> 1 WORD
                deliver 1 -> 2 WORD
                # This one tells node 2 of the second exclusion.
                deliver 1 -> 2 WORD
                    2 -> 1 WORD
                deliver 2 -> 1 WORD
                    1 frees a
                """);
    }

    @Test
    void aPinForTheExcludedNodeWaitsForTheBarrierToo() {
        new Script(3).given("""
                1: new a
                1: send a 3
                1: drop a
                """).expect("""
                exclude 3 at 1 2
                    1 -> 2 WORD
                    2 -> 1 WORD
                show 1
                    a: object, pin
                deliver 2 -> 1 WORD
                    1 frees a
                """);
    }

    @Test
    void aRegistrationAtTheExcludedHomeCountsAsDone() {
        new Script(3).given("""
                1: new a
                1: send a 2
                deliver all
                2: send a 3
                deliver 2 -> 3 TRANSFER
                """).expect("""
                exclude 1 at 3
                    3 -> 2 UNPIN
                    3 -> 2 WORD
                3: read a
                    3: read a = lost
                show 3
                """);
    }

    @Test
    void aMessageFromTheExcludedNodeIsIgnored() {
        new Script(3).given("""
                1: new a
                1: send a 3
                deliver all
                3: write a 7
                exclude 3 at 1
                """).expect("""
                deliver 3 -> 1 STORE
                1: read a
                    1: read a = 0
                """);
    }
}
