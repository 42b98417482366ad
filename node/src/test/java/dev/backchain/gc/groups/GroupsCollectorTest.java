package dev.backchain.gc.groups;

import dev.backchain.Script;
import org.junit.jupiter.api.Test;

class GroupsCollectorTest {
    private static Script deadRing() {
        return new Script(3).collector("groups").given("""
                gc off
                1: new a
                2: new b
                1: send a 2
                2: send b 1
                deliver all
                1: set a 0 b
                2: set b 0 a
                1: drop a
                1: drop b
                2: drop a
                2: drop b
                """);
    }

    @Test
    void aGroupFormsAnewWithoutASilentMember() {
        deadRing().expect("""
                pause 3
                gc on
                hurry 1
                    1 -> 2 JOIN
                    1 -> 3 JOIN
                wait 1
                deliver all
                    2 -> 1 JOINED
                wait 1100
                    1 -> 2 CANCEL
                    1 -> 2 JOIN
                    1 -> 3 CANCEL
                deliver all
                    2 -> 1 JOINED
                    1 -> 2 GO
                    2 -> 1 HARDENED
                    1 -> 2 GO
                    2 -> 1 HARDENED
                    1 -> 2 SWEEP
                    1 -> 2 RELEASE b
                    2 -> 1 RELEASE a
                    2 -> 1 REQUEST
                    2 frees b
                    1 frees a
                    1 -> 2 JOIN
                    2 -> 1 JOINED
                    1 -> 2 GO
                    2 -> 1 HARDENED
                    1 -> 2 GO
                    2 -> 1 HARDENED
                    1 -> 2 SWEEP
                    2 -> 1 REQUEST
                    1 -> 2 JOIN
                    2 -> 1 JOINED
                    1 -> 2 GO
                    2 -> 1 HARDENED
                    1 -> 2 GO
                    2 -> 1 HARDENED
                    1 -> 2 SWEEP
                """);
    }
}
