package dev.backchain.study.compare;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SeedGroupTest {
    @Test
    void theMedianOfAnEvenNumberOfSeedsIsTheMidpoint() {
        assertThat(freed(40, 10, 15, 20).spread(Measure.FREED)).contains(new SeedGroup.Spread(10, 17.5, 40));
    }

    @Test
    void theMedianOfAnOddNumberIsTheMiddleOne() {
        assertThat(freed(40, 10, 15).spread(Measure.FREED)).contains(new SeedGroup.Spread(10, 15, 40));
    }

    private static SeedGroup freed(long... counts) {
        return new SeedGroup(Arrays.stream(counts)
                .mapToObj(count -> new Row(
                        null, null, Row.Outcome.OK, Map.of(Measure.FREED, count), Map.of(), Map.of(), List.of()))
                .toList());
    }
}
