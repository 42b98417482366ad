package dev.backchain.gc.backlink;

import static dev.backchain.gc.backlink.SearchScript.ring;
import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.Script;
import org.junit.jupiter.api.Test;

/** With 256 suspects or more, a node first tries one pass for them all. */
class JointPassTest {
    private static final int LOOPS = 255;

    /** Objects that point only to themselves. Together with a they make 256 suspects on node 1. */
    private static final String DEAD_LOOPS = "1: new x\n1: set x 0 x\n1: drop x\n".repeat(LOOPS) + "1: drop a\n";

    private static final String LOOPS_FREED = "    1 frees x\n".repeat(LOOPS).strip();

    @Test
    void suspectsThatDiedTogetherAreFreedByOnePass() {
        Script script = ring(2, 2).given(DEAD_LOOPS);
        script.node(1).resetCounters();
        script.expect("""
                hurry 1
                    1 -> 2 SEARCH a (joint)
                deliver 1 -> 2 SEARCH
                    2 -> 1 SEARCHED (ask 1 about b)
                deliver 2 -> 1 SEARCHED
                    1 -> 2 POLL
                """);
        script.given("deliver all");
        assertThat(script.node(1).counters().getFreed()).isEqualTo(LOOPS + 1);
        assertThat(script.node(2).counters().getFreed()).isEqualTo(1);
        assertThat(script.node(1).counters().getPasses()).isEqualTo(1);
    }

    @Test
    void oneRootEndsTheJointPassAndEachSuspectGetsItsOwn() {
        ring(2, 2).given("2: acquire b").given(DEAD_LOOPS).expect("""
                hurry 1
                    1 -> 2 SEARCH a (joint)
                deliver 1 -> 2 SEARCH
                    2 -> 1 SEARCHED (stopped)
                deliver 2 -> 1 SEARCHED
                    1 -> 2 END
                    1 -> 2 SEARCH a
                    %s
                deliver all
                    2 -> 1 LIVE a (from a root, also the answer)
                """.formatted(LOOPS_FREED));
    }
}
