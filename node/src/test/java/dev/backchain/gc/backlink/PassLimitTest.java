package dev.backchain.gc.backlink;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class PassLimitTest {
    private static final int MAX = 6;

    private final PassLimit limit = new PassLimit(MAX);

    @Test
    void asManyPassesStartAsAllowed() {
        assertThat(startAllAdmitted()).isEqualTo(MAX);
    }

    @Test
    void aSlowPassLetsOthersStartUntilItEnds() {
        startAllAdmitted();
        assertThat(limit.admitsAnother()).isFalse();

        int granted = limit.onSlow(true);
        assertThat(limit.admitsAnother()).isTrue();

        limit.onInactive(granted);
        assertThat(startAllAdmitted()).isEqualTo(1);
    }

    private int startAllAdmitted() {
        int started = 0;
        for (; limit.admitsAnother(); started++) {
            limit.onActive();
        }
        return started;
    }
}
