package dev.backchain.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.check.Finding.Kind;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.node.ReferenceProtocols;
import dev.backchain.protocol.Ids;
import it.unimi.dsi.fastutil.ints.Int2LongMaps;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each reference protocol is held to what it declares, and to no more. */
class PromisesTest {
    private static final int HOME = Ids.life(1, 1);
    private static final int HOLDER = Ids.life(2, 1);
    private static final long X = Ids.id(HOME, 1, 0);
    private static final long SECOND = 1_000_000_000;

    private long nowNanos;

    private Checker heldRemotely(String protocol) {
        Checker checker = new Checker(new CheckerSettings(
                2,
                true,
                true,
                true,
                ReferenceProtocols.PLANS.named(protocol).orElseThrow(),
                60 * SECOND,
                SECOND,
                5 * SECOND,
                0,
                node -> 1 << 20,
                () -> nowNanos));
        checker.observe(HOME, Event.ALLOCATED, X, 0, 0);
        checker.observe(HOME, Event.SENT, X, HOLDER, 0);
        checker.observe(HOLDER, Event.HELD, X, 1, 0);
        checker.observe(HOLDER, Event.RECEIVED, X, HOME, 0);
        return checker;
    }

    @ParameterizedTest
    @CsvSource({
        "LISTING, false, 999, false",
        "LISTING, true, 0, true",
        "WEIGHTED, true, 999, false",
        "COUNTING, true, 999, false",
        "INDIRECT, true, 999, false",
        "LEASES, false, 100, false",
        "LEASES, false, 130, true"
    })
    void whatADeadNodeHeldMustGoWhenDeclared(String protocol, boolean excluded, int seconds, boolean leak) {
        Checker checker = heldRemotely(protocol);
        checker.crash(HOLDER);
        if (excluded) {
            checker.exclude(HOLDER);
        }
        nowNanos += seconds * SECOND;
        assertThat(checker.audit(Promise.ALL, Int2LongMaps.singleton(HOME, 1)).findings())
                .hasSize(leak ? 1 : 0)
                .allMatch(finding -> finding.kind() == Kind.GARBAGE_LEFT);
    }

    @ParameterizedTest
    @CsvSource({"LISTING, 1", "WEIGHTED, 1", "LEASES, 0"})
    void onlyLeasesMayFreeWhatACrashedNodeHeld(String protocol, int findings) {
        Checker checker = heldRemotely(protocol);
        checker.crash(HOLDER);
        checker.observe(HOME, Event.FREED, X, 0, 0);
        assertThat(checker.findings()).hasSize(findings);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aLeaseMayRunOutOnlyBehindAFault(boolean cut) {
        Checker checker = heldRemotely("leases");
        if (cut) {
            checker.faultHistory().cut(2, 1);
        }
        nowNanos += 70 * SECOND;
        checker.observe(HOME, Event.LAPSED, X, HOLDER, 0);
        assertThat(checker.findings()).hasSize(cut ? 0 : 1);
    }
}
