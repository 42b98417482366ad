package dev.backchain.study;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.study.alloc.AllocResult;
import dev.backchain.study.alloc.AllocStudy;
import dev.backchain.study.alloc.MallocTrace;
import dev.backchain.study.alloc.Setup;
import dev.backchain.study.alloc.Workload;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TextbookClaimsTest {
    private static AllocResult play(Workload workload, String allocator) {
        MallocTrace trace = workload.generate(100_000, 1);
        return AllocStudy.measure(
                trace, new Setup(allocator, Setup.roomyHeapBytes(trace, 256), List.of()), Duration.ZERO);
    }

    @Test
    void bestFitLeavesSlivers() {
        assertThat(play(Workload.SLIVERS, "free-table:best").peakMap().slivers())
                .isGreaterThan(
                        play(Workload.SLIVERS, "free-table:first").peakMap().slivers())
                .isGreaterThan(10
                        * play(Workload.SLIVERS, "free-table:worst").peakMap().slivers());
    }

    @Test
    void firstFitCrowdsTheFront() {
        AllocResult first = play(Workload.CROWDING, "free-table:first");
        AllocResult next = play(Workload.CROWDING, "free-table:next");
        assertThat(first.peakMap().frontShare()).isGreaterThan(0.9);
        assertThat(first.highWaterBytes()).isLessThan(next.highWaterBytes() / 3);
        assertThat(first.examinedPerRequest()).isGreaterThan(10 * next.examinedPerRequest());
    }

    @Test
    void buddyWastesInsideBlocks() {
        assertThat(play(Workload.BUDDY_WASTE, "buddy").internalFragmentation()).isGreaterThan(0.45);
        assertThat(play(Workload.BUDDY_WASTE, "size-tree").internalFragmentation())
                .isLessThan(0.01);
    }

    @ParameterizedTest
    @EnumSource
    void theDefaultComesCloseToBestFit(Workload workload) {
        assertThat(play(workload, "segregated").utilisation())
                .isGreaterThan(0.9 * play(workload, "size-tree").utilisation());
    }
}
