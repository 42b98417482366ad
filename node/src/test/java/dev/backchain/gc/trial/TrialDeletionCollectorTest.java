package dev.backchain.gc.trial;

import dev.backchain.Script;
import org.junit.jupiter.api.Test;

/** A trace paints forward from its suspects, and frees what stays red. */
class TrialDeletionCollectorTest {
    /** A ring of a on node 1 and b on node 2. Node 1 has the only handle, on a. */
    private static final String RING = """
            gc off
            1: new a
            2: new b
            1: send a 2
            2: send b 1
            deliver all
            1: set a 0 b
            2: set b 0 a
            1: drop b
            2: drop a
            2: drop b
            gc on
            """;

    @Test
    void aLiveRingIsKept() {
        new Script(2).collector("trial-deletion").given(RING).expect("""
                hurry 2
                    2 -> 1 RED a
                deliver all
                    1 -> 2 PAINTED
                    2 -> 1 SCAN
                    2 -> 1 GREEN a
                    1 -> 2 SCANNED
                    1 -> 2 PAINTED
                    2 -> 1 FINISH
                """);
    }

    @Test
    void aDeadRingIsFreed() {
        new Script(2)
                .collector("trial-deletion")
                .given(RING)
                .given("hurry 2\ndeliver all")
                .expect("""
                1: drop a
                wait 10
                    1 -> 2 RED b
                deliver all
                    2 -> 1 RED a
                    1 -> 2 PAINTED
                    2 -> 1 PAINTED
                    1 -> 2 SCAN
                    2 -> 1 SCANNED
                    1 -> 2 FINISH
                    1 -> 2 RELEASE b
                    2 -> 1 RELEASE a
                    2 frees b
                    1 frees a
                """);
    }
}
