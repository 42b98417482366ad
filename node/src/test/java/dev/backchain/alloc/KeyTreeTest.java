package dev.backchain.alloc;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class KeyTreeTest {
    @Test
    void behavesAsASortedSetWhileItGrowsAndEmpties() {
        KeyTree tree = new KeyTree();
        TreeSet<Long> model = new TreeSet<>();
        Random random = new Random(3);
        for (int step = 0; step < 120_000; step++) {
            long key = random.nextInt(1 << 20) * (1L << 40);
            Long above = model.ceiling(key);
            assertThat(tree.ceiling(key)).isEqualTo(above == null ? KeyTree.NO_KEY : above);
            if (random.nextInt(100) < (step / 20_000 % 2 == 0 ? 80 : 5)) {
                if (model.add(key)) {
                    tree.add(key);
                }
            } else if (above != null) {
                model.remove(above);
                tree.remove(above);
            }
        }
    }
}
