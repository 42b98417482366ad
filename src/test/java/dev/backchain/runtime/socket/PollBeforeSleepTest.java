package dev.backchain.runtime.socket;

import static io.netty.channel.SelectStrategy.CONTINUE;
import static io.netty.channel.SelectStrategy.SELECT;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class PollBeforeSleepTest {
    private long nowNanos;
    private long yieldNanos = PollBeforeSleep.POLL_NANOS / 4;
    private final PollBeforeSleep strategy = new PollBeforeSleep(() -> nowNanos, () -> nowNanos += yieldNanos);

    private int pollsUntilSleep() throws Exception {
        int polls = 0;
        while (strategy.calculateStrategy(() -> 0, false) != SELECT) {
            polls++;
        }
        return polls;
    }

    @Test
    void anIdleLoopPollsForAMomentEachTimeItHasWoken() throws Exception {
        assertThat(pollsUntilSleep()).isEqualTo(4);
        assertThat(pollsUntilSleep()).isEqualTo(4);
    }

    @Test
    void aReadySocketOrATaskStartsTheMomentAgain() throws Exception {
        assertThat(strategy.calculateStrategy(() -> 0, false)).isEqualTo(CONTINUE);
        assertThat(strategy.calculateStrategy(() -> 2, false)).isEqualTo(2);
        assertThat(pollsUntilSleep()).isEqualTo(4);

        assertThat(strategy.calculateStrategy(() -> 0, false)).isEqualTo(CONTINUE);
        assertThat(strategy.calculateStrategy(() -> 0, true)).isZero();
        assertThat(pollsUntilSleep()).isEqualTo(4);
    }

    @Test
    void aLongYieldStopsThePollingForAWhile() throws Exception {
        long longNanos = 2 * PollBeforeSleep.LONGEST_YIELD_NANOS;
        yieldNanos = longNanos;
        assertThat(pollsUntilSleep()).isOne();

        yieldNanos = PollBeforeSleep.POLL_NANOS / 4;
        nowNanos = PollBeforeSleep.BACK_OFF_FACTOR * longNanos - 1;
        assertThat(pollsUntilSleep()).isZero();
        nowNanos++;
        assertThat(pollsUntilSleep()).isEqualTo(4);
    }
}
