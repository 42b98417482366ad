package dev.backchain.study.explore;

import dev.backchain.config.ClusterConfig;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Sequences of statements that fill a heap, and then make allocations that must succeed, or must fail. */
record FullHeapPatterns(RandomChoices random, ClusterConfig config, StatementQueue queue, FaultGenerator faults) {
    static final long LARGEST_HEAP_BYTES = 128 << 10;

    static boolean appliesTo(ClusterConfig config) {
        return config.nodes().stream().allMatch(node -> node.heapBytes().orElse(Long.MAX_VALUE) <= LARGEST_HEAP_BYTES);
    }

    void any(int node) {
        int peer = random.among(faults.running());
        switch (random.below(4)) {
            case 0 -> failedBulk(node);
            case 1 -> queuedCloses(node, peer);
            case 2 -> twoThatCannotFit(node, peer);
            default -> cancelled(node);
        }
    }

    /** A bulk call asks for several heaps' worth, in more than one batch. Then a smaller one follows. */
    private void failedBulk(int node) {
        int fitting = random.between(2, 6);
        String size = size(node, 70 / fitting);
        if (random.percent(70)) {
            queue.add("window " + (32 << random.below(3)));
        }
        queue.allocateAll(node, fitting * random.between(2, 8), size);
        queue.dropAll(node, queue.allocateAll(node, fitting, size));
    }

    /**
     * Closes many handles that free nothing, then the last handle on a large object, and at once allocates in its
     * place.
     */
    private void queuedCloses(int node, int peer) {
        String large = queue.allocate(node, size(node, random.between(52, 70)));
        if (peer != node) {
            queue.await(node, "send " + large + " " + peer);
            queue.drop(node, large);
            queue.addAll(
                    random.percent(50)
                            ? List.of("link " + node + " " + peer + " 1us", "link " + peer + " " + node + " 1us")
                            : List.of());
        }
        int count = random.between(2, 60);
        String array = queue.allocateWide(peer, count);
        String small = queue.allocateAll(peer, count, " slots=0 bytes=0");
        queue.await(
                peer,
                IntStream.range(0, count)
                        .mapToObj(index -> " " + array + "." + index + " " + small + "[" + index + "]")
                        .collect(Collectors.joining("", "set-all", "")));
        for (int index = 0; index < count; index++) {
            queue.add(peer + ": drop-all " + small + "[" + index + "]");
        }
        queue.dropAll(peer, large);
        queue.drop(node, queue.allocate(node, size(node, random.between(52, 70))));
        queue.drop(peer, array);
    }

    /**
     * Two allocations wait for room, one behind the other, while a stream of references keeps the nodes from coming to
     * rest.
     */
    private void twoThatCannotFit(int node, int peer) {
        String size = size(node, random.between(52, 70));
        String large = queue.allocate(node, size);
        String token = queue.allocate(peer, "");
        int steps = random.between(10, 80);
        List<String> late = List.of("o" + queue.nextNumber(), "o" + queue.nextNumber());
        int second = random.between(1, 1 + steps / 4);
        for (int step = 0; step < steps; step++) {
            if (step == 0 || step == second) {
                queue.start(node, "new " + late.get(step == 0 ? 0 : 1) + size);
            }
            queue.add("start " + peer + ": send " + token + " " + node);
            queue.pause(3 * config.operationTimeout().toNanos() / 2 / steps);
        }
        queue.drop(node, large);
        late.forEach(object -> queue.drop(node, object));
    }

    private void cancelled(int node) {
        String size = size(node, random.between(52, 70));
        queue.start(node, "new o" + queue.nextNumber() + size);
        queue.add("cancel");
        queue.drop(node, queue.allocate(node, size));
    }

    private String size(int node, int percentOfHeap) {
        return " bytes=" + config.node(node).heapBytes().orElseThrow() * percentOfHeap / 100;
    }
}
