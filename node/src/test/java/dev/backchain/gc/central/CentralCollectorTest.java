package dev.backchain.gc.central;

import dev.backchain.Script;
import org.junit.jupiter.api.Test;

/** Nodes report to the service on node 1, which confirms the reports before it calls anything dead. */
class CentralCollectorTest {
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
        new Script(2).collector("central").given(RING).expect("""
                hurry 2
                    2 -> 1 PATHS b
                    2 -> 1 REPORTED
                deliver all
                    1 -> 2 TAKEN
                """);
    }

    @Test
    void aDeadRingIsFreed() {
        new Script(2)
                .collector("central")
                .given(RING)
                .given("hurry 2\ndeliver all")
                .expect("""
                1: drop a
                wait 10
                    1 -> 2 CONFIRM
                deliver all
                    2 -> 1 CONFIRMED
                    1 -> 2 DEAD b
                    1 -> 2 RELEASE b
                    2 -> 1 RELEASE a
                    2 frees b
                    1 frees a
                """);
    }
}
