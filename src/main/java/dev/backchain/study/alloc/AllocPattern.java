package dev.backchain.study.alloc;

import dev.backchain.text.Suggest;
import java.util.Arrays;
import java.util.Locale;
import java.util.Random;

/** Made-up programs, each for one textbook claim. They keep 1,000 blocks and replace one of them at random. */
public enum AllocPattern {
    /** Sizes spread evenly, so that best fit finds near misses. */
    SLIVERS,
    /** Small blocks and a few large ones, which under first fit must pass all the small holes at the front. */
    CROWDING,
    /** Sizes just past a power of two. */
    BUDDY_WASTE;

    private static final int LIVE_BLOCKS = 1000;

    public static AllocPattern named(String name) {
        String label = Suggest.choose(
                "workload",
                name,
                Arrays.stream(values()).map(AllocPattern::label).toList());
        return valueOf(label.toUpperCase(Locale.ROOT).replace('-', '_'));
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public MallocTrace generate(int operations, long seed) {
        Random random = new Random(seed);
        TraceBuilder trace = new TraceBuilder();
        long[] live = new long[LIVE_BLOCKS];
        for (int id = 0; trace.operations() < operations; id++) {
            int place = id < LIVE_BLOCKS ? id : random.nextInt(LIVE_BLOCKS);
            if (id >= LIVE_BLOCKS) {
                trace.free(live[place]);
            }
            if (trace.operations() < operations) {
                live[place] = id;
                trace.allocate(id, bytes(random));
            }
        }
        return trace.build(label() + " (seed " + seed + ")");
    }

    private int bytes(Random random) {
        return switch (this) {
            case SLIVERS -> 64 + random.nextInt(8192);
            case CROWDING -> random.nextInt(10) == 0 ? 1024 + random.nextInt(3072) : 16 + random.nextInt(240);
            case BUDDY_WASTE -> (128 << random.nextInt(6)) + 1 + random.nextInt(16);
        };
    }
}
