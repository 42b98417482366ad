package dev.backchain.dsm.references;

import dev.backchain.Script;
import org.junit.jupiter.api.Test;

/** A lease lasts four seconds here, and is renewed every two. */
class LeasesTest {
    private final Script script = new Script(2).references("leases").given("""
            1: new a
            1: new b
            1: send a 2
            1: send b 2
            1: drop a
            deliver all
            """);

    @Test
    void oneRenewalCoversAllProxiesAndKeepsTheirObjects() {
        script.given("wait 2000\ndeliver all\n".repeat(10)).expect("""
                wait 2000
                    2 -> 1 RENEW
                show 1
                    a: object, held by 2
                    b: object, handle, held by 2
                """);
    }

    @Test
    void aHolderThatPausesTooLongLosesWhatOnlyItHeldAndRegistersTheRestAgain() {
        script.expect("""
                pause 2
                wait 4000
                wait 1000
                    1 -> 2 LAPSED
                    1 frees a
                resume 2
                    2 -> 1 RENEW
                deliver 1 -> 2 LAPSED
                    2 -> 1 RESTORE a
                    2 -> 1 RESTORE b
                deliver all
                show 1
                    b: object, handle, held by 2
                """);
    }

    @Test
    void aHomeThatPausesBlamesNobodyForIt() {
        script.given("""
                pause 1
                wait 60000
                """).expect("""
                resume 1
                show 1
                    a: object, held by 2
                    b: object, handle, held by 2
                """);
    }

    @Test
    void noReplicaIsKept() {
        script.given("2: read b\ndeliver all").expect("""
                2: read b
                    2 -> 1 LOAD b
                """);
    }
}
