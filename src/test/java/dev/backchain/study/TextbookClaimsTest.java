package dev.backchain.study;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.study.alloc.AllocPattern;
import dev.backchain.study.alloc.AllocResult;
import dev.backchain.study.alloc.AllocStudy;
import dev.backchain.study.alloc.AllocatorSetup;
import dev.backchain.study.alloc.MallocTrace;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TextbookClaimsTest {
    private static AllocResult play(AllocPattern workload, String allocator) {
        MallocTrace trace = workload.generate(100_000, 1);
        return AllocStudy.measure(
                trace,
                new AllocatorSetup(allocator, AllocatorSetup.roomyHeapBytes(trace, 256, 16), List.of()),
                Duration.ZERO);
    }

    @Test
    void bestFitLeavesSlivers() {
        assertThat(play(AllocPattern.SLIVERS, "free-table:best").peakMap().slivers())
                .isGreaterThan(
                        play(AllocPattern.SLIVERS, "free-table:first").peakMap().slivers())
                .isGreaterThan(10
                        * play(AllocPattern.SLIVERS, "free-table:worst")
                                .peakMap()
                                .slivers());
    }

    @Test
    void firstFitCrowdsTheFront() {
        AllocResult first = play(AllocPattern.CROWDING, "free-table:first");
        AllocResult next = play(AllocPattern.CROWDING, "free-table:next");
        assertThat(first.peakMap().frontShare()).isGreaterThan(0.9);
        assertThat(first.highWaterBytes()).isLessThan(next.highWaterBytes() / 3);
        assertThat(first.examinedPerRequest()).isGreaterThan(10 * next.examinedPerRequest());
    }

    @Test
    void buddyWastesInsideBlocks() {
        assertThat(play(AllocPattern.BUDDY_WASTE, "buddy").internalFragmentation())
                .isGreaterThan(0.45);
        assertThat(play(AllocPattern.BUDDY_WASTE, "size-tree").internalFragmentation())
                .isLessThan(0.01);
    }

    @ParameterizedTest
    @EnumSource
    void theDefaultComesCloseToBestFit(AllocPattern workload) {
        assertThat(play(workload, "segregated").utilisation())
                .isGreaterThan(0.9 * play(workload, "size-tree").utilisation());
    }
}
