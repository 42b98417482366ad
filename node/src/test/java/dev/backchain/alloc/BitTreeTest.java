package dev.backchain.alloc;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Objects;
import java.util.Random;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class BitTreeTest {
    @Test
    void behavesAsASortedSet() {
        BitTree tree = new BitTree();
        TreeSet<Integer> model = new TreeSet<>();
        Random random = new Random(3);
        for (int step = 0; step < 20_000; step++) {
            int value = random.nextInt(1 << random.nextInt(1 + step / 900));
            Integer above = model.ceiling(value);
            if (above != null && random.nextInt(3) > 0) {
                model.remove(above);
                tree.remove(above);
            } else if (random.nextBoolean()) {
                model.add(value);
                tree.add(value);
            }
            assertThat(tree.contains(value)).isEqualTo(model.contains(value));
            assertThat(tree.below(value)).isEqualTo(Objects.requireNonNullElse(model.lower(value), Units.NONE));
            assertThat(tree.isEmpty() ? null : tree.first()).isEqualTo(model.ceiling(0));
        }
    }
}
