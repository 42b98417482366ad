package dev.backchain.workload.load;

import dev.backchain.text.Suggest;
import java.util.Arrays;
import java.util.Locale;

/** How objects are spread over the nodes. */
public enum Placement {
    /** Each node gets one range of consecutive objects. */
    BLOCKS,
    ROUND_ROBIN,
    RANDOM;

    public static Placement parse(String word) {
        String chosen = Suggest.choose(
                "placement",
                word,
                Arrays.stream(values()).map(Placement::toString).toList());
        return valueOf(chosen.toUpperCase(Locale.ROOT).replace('-', '_'));
    }

    /** A pseudo-random number below the bound. The same arguments always give the same number. */
    public static int draw(long seed, long index, int bound) {
        long mixed = (seed * 0x632be59bd9b4e019L + index + 1) * 0x9e3779b97f4a7c15L;
        mixed = (mixed ^ mixed >>> 32) * 0xd6e8feb86659fd93L;
        return (int) ((((mixed ^ (mixed >>> 29)) >>> 32) * bound) >>> 32);
    }

    int node(int object, int objects, int nodes, long seed) {
        return 1
                + switch (this) {
                    case BLOCKS -> (int) ((long) object * nodes / objects);
                    case ROUND_ROBIN -> object % nodes;
                    case RANDOM -> draw(~seed, object, nodes);
                };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
