package dev.backchain.gc.backlink;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class PassLimitTest {
    private static final int MAX = 6;

    private final PassLimit limit = new PassLimit(MAX);

    @Test
    void aSmallBatchStartsAsManyPassesAsAllowed() {
        limit.onNewBatch(false);
        assertThat(startAllAdmitted()).isEqualTo(MAX);
    }

    @Test
    void aLargeBatchStartsOnePassAndWidensWhilePassesAreShort() {
        limit.onNewBatch(true);
        for (int expected : new int[] {1, 2, 4, MAX, MAX}) {
            assertThat(runAllAdmitted()).isEqualTo(expected);
        }
    }

    @Test
    void aLongPassHalvesTheLimit() {
        limit.onNewBatch(true);
        runAllAdmitted();
        runAllAdmitted();
        limit.onActive();
        limit.onInactive(true, 0);

        assertThat(startAllAdmitted()).isEqualTo(2);
    }

    @Test
    void aSlowPassLetsOthersStartUntilItEnds() {
        limit.onNewBatch(true);
        limit.onActive();
        assertThat(limit.admitsAnother()).isFalse();

        int granted = limit.onSlow(true);
        assertThat(limit.admitsAnother()).isTrue();

        limit.onInactive(true, granted);
        assertThat(limit.hasActive()).isFalse();
        assertThat(startAllAdmitted()).isEqualTo(1);
    }

    private int startAllAdmitted() {
        int started = 0;
        for (; limit.admitsAnother(); started++) {
            limit.onActive();
        }
        return started;
    }

    private int runAllAdmitted() {
        int started = startAllAdmitted();
        for (int i = 0; i < started; i++) {
            limit.onInactive(false, 0);
        }
        return started;
    }
}
