package dev.backchain.study.explore;

import dev.backchain.runtime.sim.Simulator;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;

/**
 * The random choices of one seed. The simulator has a generator of its own, so a saved scenario replays the same
 * without these.
 */
final class RandomChoices {
    private final Random random;

    RandomChoices(long seed) {
        this.random = Simulator.random(~seed);
    }

    int below(int bound) {
        return random.nextInt(bound);
    }

    int between(int min, int max) {
        return min + below(max - min + 1);
    }

    boolean percent(int chance) {
        return below(100) < chance;
    }

    /** So many random bytes, in hexadecimal. */
    String hex(int count) {
        byte[] bytes = new byte[count];
        random.nextBytes(bytes);
        return HexFormat.of().formatHex(bytes);
    }

    <T> T among(List<T> choices) {
        return choices.get(below(choices.size()));
    }

    /** A node of the cluster that is not {@code node}. */
    int otherThan(int node, int nodes) {
        return (node + below(nodes - 1)) % nodes + 1;
    }
}
