package dev.backchain.bench.peers;

import dev.backchain.workload.load.Placement;
import java.util.Map;

/** The writes of {@code load churn}, with nothing but a count and two slots for each object in one array. */
public final class BareCounts {
    private static final int WORDS = 3;

    private BareCounts() {}

    public static void main(String[] args) {
        int live = Integer.parseInt(args[0]);
        int writes = Integer.parseInt(args[1]);
        long[] heap = new long[WORDS * (live + 1)];
        long startNanos = System.nanoTime();
        for (int write = 0; write < writes; write++) {
            int place = Placement.draw(1, 2L * write, 2 * live);
            int slot = WORDS * (place / 2 + 1) + 1 + place % 2;
            int target = WORDS * (Placement.draw(1, 2L * write + 1, live) + 1);
            heap[target]++;
            heap[(int) heap[slot]]--;
            heap[slot] = target;
        }
        Figures.print(Map.of("mutate", (System.nanoTime() - startNanos) / 1e6, "slotsFilled", -heap[0]));
    }
}
