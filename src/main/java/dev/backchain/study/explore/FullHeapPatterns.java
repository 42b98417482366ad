package dev.backchain.study.explore;

import dev.backchain.config.ClusterConfig;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Runs of statements that fill a heap, and then ask for room that there must be, or cannot be. */
record FullHeapPatterns(RandomChoices dice, ClusterConfig config, Plan plan, FaultGenerator saboteur) {
    static final long LARGEST_HEAP_BYTES = 128 << 10;

    static boolean suits(ClusterConfig config) {
        return config.nodes().stream().allMatch(node -> node.heapBytes().orElse(Long.MAX_VALUE) <= LARGEST_HEAP_BYTES);
    }

    void any(int node) {
        int peer = dice.among(saboteur.running());
        switch (dice.below(4)) {
            case 0 -> failedBulk(node);
            case 1 -> queuedCloses(node, peer);
            case 2 -> twoThatCannotFit(node, peer);
            default -> cancelled(node);
        }
    }

    /** A bulk call asks for several heaps' worth, in more than one batch. Then a smaller one follows. */
    private void failedBulk(int node) {
        int fitting = dice.between(2, 6);
        String size = size(node, 70 / fitting);
        if (dice.percent(70)) {
            plan.add("window " + (32 << dice.below(3)));
        }
        plan.allocateAll(node, fitting * dice.between(2, 8), size);
        plan.dropAll(node, plan.allocateAll(node, fitting, size));
    }

    /** The last handle on a large object is closed behind many that free nothing, and its room is asked for at once. */
    private void queuedCloses(int node, int peer) {
        String large = plan.allocate(node, size(node, dice.between(52, 70)));
        if (peer != node) {
            plan.await(node, "send " + large + " " + peer);
            plan.drop(node, large);
            plan.addAll(
                    dice.percent(50)
                            ? List.of("link " + node + " " + peer + " 1us", "link " + peer + " " + node + " 1us")
                            : List.of());
        }
        int count = dice.between(2, 60);
        String array = plan.allocateWide(peer, count);
        String small = plan.allocateAll(peer, count, " slots=0 bytes=0");
        plan.await(
                peer,
                IntStream.range(0, count)
                        .mapToObj(index -> " " + array + "." + index + " " + small + "[" + index + "]")
                        .collect(Collectors.joining("", "set-all", "")));
        for (int index = 0; index < count; index++) {
            plan.add(peer + ": drop-all " + small + "[" + index + "]");
        }
        plan.dropAll(peer, large);
        plan.drop(node, plan.allocate(node, size(node, dice.between(52, 70))));
        plan.drop(peer, array);
    }

    /** Two allocations wait for room one after the other, while references keep the nodes from coming to rest. */
    private void twoThatCannotFit(int node, int peer) {
        String size = size(node, dice.between(52, 70));
        String large = plan.allocate(node, size);
        String token = plan.allocate(peer, "");
        int steps = dice.between(10, 80);
        List<String> late = List.of("o" + plan.fresh(), "o" + plan.fresh());
        int second = dice.between(1, 1 + steps / 4);
        for (int step = 0; step < steps; step++) {
            if (step == 0 || step == second) {
                plan.start(node, "new " + late.get(step == 0 ? 0 : 1) + size);
            }
            plan.add("start " + peer + ": send " + token + " " + node);
            plan.pause(3 * config.operationTimeout().toNanos() / 2 / steps);
        }
        plan.drop(node, large);
        late.forEach(object -> plan.drop(node, object));
    }

    private void cancelled(int node) {
        String size = size(node, dice.between(52, 70));
        plan.start(node, "new o" + plan.fresh() + size);
        plan.add("cancel");
        plan.drop(node, plan.allocate(node, size));
    }

    private String size(int node, int percentOfHeap) {
        return " bytes=" + config.node(node).heapBytes().orElseThrow() * percentOfHeap / 100;
    }
}
