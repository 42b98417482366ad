package dev.backchain.gc.swpr;

import dev.backchain.Script;
import org.junit.jupiter.api.Test;

class SwprCollectorTest {
    private static Script ring() {
        return new Script(2).collector("swpr").given("""
                1: new a
                2: new b
                1: send a 2
                2: send b 1
                deliver all
                1: set a 0 b
                2: set b 0 a
                1: drop b
                2: drop a
                wait 100
                deliver all
                """);
    }

    @Test
    void aBlockThatIsStillSupportedBuildsItsEdgesAgain() {
        ring().expect("""
                1: drop a
                wait 100
                    1 -> 2 PHANTOMIZE b
                deliver all
                    2 -> 1 RETURN b
                    1 -> 2 BUILD b
                """);
    }

    @Test
    void aRingIsPhantomizedRecoveredAndDeleted() {
        ring().given("1: drop a\nwait 100\ndeliver all").expect("""
                2: drop b
                wait 100
                    2 -> 1 PHANTOMIZE a
                deliver all
                    1 -> 2 PHANTOMIZE b
                    2 -> 1 RETURN b
                    1 -> 2 RETURN a
                    2 -> 1 RECOVER a
                    1 -> 2 RECOVER b
                    2 -> 1 RETURN b
                    1 -> 2 RETURN a
                    2 -> 1 DELETE a
                    2 -> 1 RELEASE a
                    1 -> 2 DELETE b
                    1 -> 2 RELEASE b
                    1 frees a
                    2 frees b
                """);
    }

    @Test
    void theHigherOfTwoCollectionsClaimsTheOther() {
        ring().expect("""
                1: drop a
                2: drop b
                wait 100
                    1 -> 2 PHANTOMIZE b
                    2 -> 1 PHANTOMIZE a
                deliver all
                    2 -> 1 CLAIM a
                    1 -> 2 RETURN a
                    1 -> 2 RETURN a
                    2 -> 1 RETURN b
                    1 -> 2 RECOVER b
                    2 -> 1 RECOVER a
                    1 -> 2 RETURN a
                    2 -> 1 RETURN b
                    1 -> 2 DELETE b
                    1 -> 2 RELEASE b
                    2 -> 1 DELETE a
                    2 -> 1 RELEASE a
                    2 frees b
                    1 frees a
                """);
    }
}
