package dev.backchain.study.explore;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Bulk calls, among the single operations of a random program. */
record BulkPatterns(RandomChoices dice, Plan plan, FaultGenerator saboteur) {
    /** {@code held} is what the node holds, and is not empty. */
    void any(int node, List<String> held) {
        int peer = dice.among(saboteur.running());
        switch (dice.below(6)) {
            case 0 -> handOverGroup(node, peer);
            case 1 -> cycleOfGroup(node, peer, dice.among(held));
            case 2 -> plan.await(node, "send-all " + some(held) + " " + peer);
            case 3 -> plan.dropAll(node, some(held));
            default -> setAll(node, held);
        }
    }

    /** Many writes wait for a home that has crashed, and the call gives up on them. */
    void giveUp(int node) {
        int victim = dice.among(saboteur.running());
        if (victim == node) {
            return;
        }
        int slots = dice.between(10, 100);
        String wide = plan.allocateWide(victim, slots);
        plan.await(victim, "send " + wide + " " + node);
        plan.addAll(saboteur.crash(victim));
        plan.await(
                node,
                IntStream.range(0, slots)
                        .mapToObj(slot -> " " + wide + "." + slot + " null")
                        .collect(Collectors.joining("", "set-all", "")));
        plan.drop(node, wide);
    }

    /** Each call takes the list that the one before has returned. */
    private void handOverGroup(int node, int peer) {
        String group = plan.allocateAll(node, size(), "");
        int heir = dice.among(saboteur.running());
        plan.await(node, "send-all " + group + " " + peer);
        plan.dropAll(node, group);
        if (dice.percent(50)) {
            plan.await(peer, "send-all " + group + " " + heir);
            plan.dropAll(peer, group);
            plan.dropAll(heir, group);
        } else {
            plan.dropAll(peer, group);
        }
    }

    /** Another node ties a group into a ring, which the program's own object then points to. */
    private void cycleOfGroup(int node, int peer, String owner) {
        int count = size();
        String group = plan.allocateAll(peer, count, "");
        plan.await(peer, "send-all " + group + " " + node);
        StringBuilder writes = new StringBuilder("set-all " + plan.slotOf(owner) + " " + group + "[0]");
        for (int index = 0; index < count; index++) {
            writes.append(" " + group + "[" + index + "].0 " + group + "[" + (index + 1) % count + "]");
        }
        plan.await(node, writes.toString());
        plan.dropAll(node, group);
        plan.dropAll(peer, group);
    }

    /** The same slot often comes twice, and may be read meanwhile. */
    private void setAll(int node, List<String> held) {
        StringBuilder writes = new StringBuilder("set-all");
        for (int count = size(); count > 0; count--) {
            String slot = plan.slotOf(dice.among(held));
            writes.append(" " + slot + " " + (dice.percent(20) ? "null" : dice.among(held)));
            if (dice.percent(10)) {
                plan.operate(node, "get " + slot);
            }
        }
        plan.await(node, writes.toString());
    }

    private String some(List<String> held) {
        return Stream.generate(() -> dice.among(held)).limit(dice.between(1, 4)).collect(Collectors.joining(" "));
    }

    /** Now and then more than one run's worth. */
    private int size() {
        return dice.below(300) == 0 ? dice.between(257, 300) : dice.between(1, 9);
    }
}
