package dev.backchain.study.explore;

import dev.backchain.config.ClusterConfig;
import java.util.ArrayList;
import java.util.List;

/** The statements of a random program that use weak references, move objects and drain nodes. */
record WeakAndMovePatterns(
        RandomChoices random,
        ClusterConfig config,
        StatementQueue queue,
        FaultGenerator faults,
        StatementPatterns patterns) {
    private static final String WEAK_PREFIX = "w";

    /** Makes a weak reference, or follows one. */
    void weak(int node, List<String> held) {
        List<String> weak =
                held.stream().filter(label -> label.startsWith(WEAK_PREFIX)).toList();
        String object = random.among(held);
        if (weak.isEmpty() || random.percent(30)) {
            queue.awaitOrStart(node, "weak " + WEAK_PREFIX + queue.nextNumber() + " " + object);
        } else {
            queue.awaitOrStart(node, "deref " + (random.percent(95) ? random.among(weak) : object));
        }
        if (random.percent(40)) {
            queue.drop(node, object);
        }
    }

    /** A ring loses its last handle, and is taken up through its weak references while the search for it is under way. */
    void weaklyHeldRing() {
        List<Integer> homes = patterns.homes(random.between(2, 4));
        List<String> ring = patterns.ring(homes);
        List<String> weak = new ArrayList<>();
        for (int i = 0; i < ring.size(); i++) {
            weak.add(WEAK_PREFIX + queue.nextNumber());
            if (i == 0 || random.percent(50)) {
                queue.await(homes.get(i), "weak " + weak.get(i) + " " + ring.get(i));
            }
        }
        ring.forEach(object -> queue.add("drop " + object));
        for (int tries = random.between(1, 4); tries > 0; tries--) {
            int at = random.below(ring.size());
            queue.pause(random.between(20, 200) * (1000L << random.below(7)));
            queue.await(homes.get(at), "deref " + weak.get(at));
            queue.await(homes.get(at), "get " + ring.get(at) + ".0");
            queue.drop(homes.get(at), ring.get(at));
            queue.drop(homes.get(at), ring.get((at + 1) % ring.size()));
        }
    }

    void move(int node, String object) {
        queue.awaitOrStart(node, "move " + object + " " + random.between(1, config.size()));
        if (random.percent(15)) {
            queue.awaitOrStart(node, "home " + object);
        }
    }

    /** Several nodes use and hand on an object while it moves, and sometimes one of them goes down. */
    void busyMove(int node, String object) {
        List<Integer> holders = new ArrayList<>(List.of(node));
        for (int steps = random.between(4, 14); steps > 0; steps--) {
            int actor = random.among(holders);
            int other = random.among(faults.running());
            switch (random.below(6)) {
                case 0, 1 -> queue.start(actor, "move " + object + " " + other);
                case 2 -> {
                    queue.awaitOrStart(actor, "send " + object + " " + other);
                    holders.add(other);
                }
                case 3 ->
                    queue.start(
                            actor,
                            random.percent(50)
                                    ? "add " + object + " 1"
                                    : "write " + object + " " + queue.nextWord(object));
                case 4 -> queue.awaitOrStart(actor, random.percent(70) ? "read " + object : "bind p " + object);
                default -> queue.pause(random.between(10, 200) * (1000L << random.below(4)));
            }
        }
        if (random.percent(20)) {
            queue.addAll(faults.breakNode(random.among(faults.running())));
        }
    }

    /** The drain may fail, so the restart that follows is what puts the node into a known state. */
    void drain(int node) {
        queue.add("try drain " + node);
        if (random.percent(30)) {
            queue.add("try drain " + node);
        }
        queue.add("restart " + node);
    }
}
