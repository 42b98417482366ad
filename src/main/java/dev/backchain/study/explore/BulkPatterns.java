package dev.backchain.study.explore;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Bulk calls, among the single operations of a random program. */
record BulkPatterns(RandomChoices random, StatementQueue queue, FaultGenerator faults) {
    /** Adds one of the patterns at random. {@code held} lists the objects that the node holds, and is not empty. */
    void any(int node, List<String> held) {
        int peer = random.among(faults.running());
        switch (random.below(6)) {
            case 0 -> handOverGroup(node, peer);
            case 1 -> cycleOfGroup(node, peer, random.among(held));
            case 2 -> queue.await(node, "send-all " + some(held) + " " + peer);
            case 3 -> queue.dropAll(node, some(held));
            default -> setAll(node, held);
        }
    }

    /** Many writes wait for a home that has crashed, and the call gives up on them. */
    void giveUp(int node) {
        int victim = random.among(faults.running());
        if (victim == node) {
            return;
        }
        int slots = random.between(10, 100);
        String wide = queue.allocateWide(victim, slots);
        queue.await(victim, "send " + wide + " " + node);
        queue.addAll(faults.crash(victim));
        queue.await(
                node,
                IntStream.range(0, slots)
                        .mapToObj(slot -> " " + wide + "." + slot + " null")
                        .collect(Collectors.joining("", "set-all", "")));
        queue.drop(node, wide);
    }

    /** Passes a group from node to node. Each call takes the list that the call before it has returned. */
    private void handOverGroup(int node, int peer) {
        String group = queue.allocateAll(node, size(), "");
        int receiver = random.among(faults.running());
        queue.await(node, "send-all " + group + " " + peer);
        queue.dropAll(node, group);
        if (random.percent(50)) {
            queue.await(peer, "send-all " + group + " " + receiver);
            queue.dropAll(peer, group);
            queue.dropAll(receiver, group);
        } else {
            queue.dropAll(peer, group);
        }
    }

    /** A node links another node's group into a ring, and points one of its own objects to that. */
    private void cycleOfGroup(int node, int peer, String owner) {
        int count = size();
        String group = queue.allocateAll(peer, count, "");
        queue.await(peer, "send-all " + group + " " + node);
        StringBuilder writes = new StringBuilder("set-all " + queue.slotOf(owner) + " " + group + "[0]");
        for (int index = 0; index < count; index++) {
            writes.append(" " + group + "[" + index + "].0 " + group + "[" + (index + 1) % count + "]");
        }
        queue.await(node, writes.toString());
        queue.dropAll(node, group);
        queue.dropAll(peer, group);
    }

    /** The call often writes one slot twice, and the slots may be read at the same time. */
    private void setAll(int node, List<String> held) {
        StringBuilder writes = new StringBuilder("set-all");
        for (int count = size(); count > 0; count--) {
            String slot = queue.slotOf(random.among(held));
            writes.append(" " + slot + " " + (random.percent(20) ? "null" : random.among(held)));
            if (random.percent(10)) {
                queue.awaitOrStart(node, "get " + slot);
            }
        }
        queue.await(node, writes.toString());
    }

    private String some(List<String> held) {
        return Stream.generate(() -> random.among(held))
                .limit(random.between(1, 4))
                .collect(Collectors.joining(" "));
    }

    /** Usually a few items, but now and then more than one record of references holds. */
    private int size() {
        return random.below(300) == 0 ? random.between(257, 300) : random.between(1, 9);
    }
}
