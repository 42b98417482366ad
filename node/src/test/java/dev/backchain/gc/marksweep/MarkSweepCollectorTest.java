package dev.backchain.gc.marksweep;

import dev.backchain.Script;
import org.junit.jupiter.api.Test;

/** A round stops all nodes, marks from their roots, and sweeps. */
class MarkSweepCollectorTest {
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
        new Script(2).collector("mark-sweep").given(RING).expect("""
                hurry 2
                    2 -> 1 COLLECT
                deliver all
                    1 -> 2 STOP
                    2 -> 1 STOPPED
                    1 -> 2 GO
                    1 -> 2 MARK b
                    2 -> 1 MARKED
                    2 -> 1 MARK a
                    1 -> 2 MARKED
                    2 -> 1 MARKED
                    1 -> 2 SWEEP
                """);
    }

    @Test
    void aDeadRingIsFreed() {
        new Script(2)
                .collector("mark-sweep")
                .given(RING)
                .given("hurry 2\ndeliver all")
                .expect("""
                1: drop a
                wait 10
                    1 -> 2 STOP
                deliver all
                    2 -> 1 STOPPED
                    1 -> 2 GO
                    2 -> 1 MARKED
                    1 -> 2 SWEEP
                    1 frees a
                    1 -> 2 RELEASE b
                    2 frees b
                    2 -> 1 RELEASE a
                """);
    }
}
