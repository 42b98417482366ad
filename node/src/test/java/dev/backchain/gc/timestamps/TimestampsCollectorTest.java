package dev.backchain.gc.timestamps;

import dev.backchain.Script;
import org.junit.jupiter.api.Test;

/** The stamps of live objects rise, and the threshold passes those of garbage. */
class TimestampsCollectorTest {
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
        new Script(2).collector("timestamps").given(RING).expect("""
                hurry 2
                    2 -> 1 TICK
                deliver all
                    1 -> 2 ASK_REDO
                    1 -> 2 STAMP b
                    2 -> 1 REDO
                    2 -> 1 STAMP a
                    2 -> 1 STAMPED
                    1 -> 2 ASK_REDO
                    1 -> 2 STAMPED
                    2 -> 1 REDO
                    1 -> 2 ASK_REDO
                    2 -> 1 REDO
                    1 -> 2 THRESHOLD
                """);
    }

    @Test
    void aDeadRingIsFreed() {
        new Script(2)
                .collector("timestamps")
                .given(RING)
                .given("hurry 2\ndeliver all")
                .expect("""
                1: drop a
                wait 10
                    1 -> 2 ASK_REDO
                deliver all
                    2 -> 1 REDO
                    1 -> 2 ASK_REDO
                    2 -> 1 REDO
                    1 -> 2 THRESHOLD
                    1 -> 2 RELEASE b
                    2 -> 1 RELEASE a
                    2 frees b
                    1 frees a
                """);
    }
}
