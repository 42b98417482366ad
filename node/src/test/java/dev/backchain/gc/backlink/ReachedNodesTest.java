package dev.backchain.gc.backlink;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ReachedNodesTest {
    @Test
    void eachLifeIsListedOnceInTheOrderOfArrival() {
        ReachedNodes reached = new ReachedNodes();
        List<Integer> seen = new ArrayList<>();
        for (int life = 1; life <= 40; life++) {
            reached.add(life);
            reached.add(1 + life / 2);
            reached.forEachNew(seen::add);
        }

        assertThat(reached.size()).isEqualTo(40);
        assertThat(seen).isEqualTo(IntStream.rangeClosed(1, 40).boxed().toList());
    }
}
