package dev.backchain.study.explore;

import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;

/** Chooses the faults of a random run, and keeps track of which nodes they have left running. */
final class FaultGenerator {
    private final RandomChoices dice;
    private final int nodes;
    private final List<Integer> running = new ArrayList<>();
    private final TreeSet<Integer> down = new TreeSet<>();
    private boolean rumours;

    FaultGenerator(RandomChoices dice, int nodes) {
        this.dice = dice;
        this.nodes = nodes;
        for (int node = 1; node <= nodes; node++) {
            running.add(node);
        }
    }

    List<Integer> running() {
        return running;
    }

    /** Whether only one node was told of the last exclusion. */
    boolean hasRumours() {
        return rumours;
    }

    List<String> breakLinks() {
        int from = dice.between(1, nodes);
        String pair = from + " " + dice.otherThan(from, nodes);
        return List.of(
                switch (dice.below(8)) {
                    case 0, 1 -> "hold " + pair;
                    case 2 -> "resume " + pair;
                    case 3, 4 -> "reconnect " + pair;
                    case 5 -> partition(from);
                    default -> "heal";
                });
    }

    /** Cuts one node off. */
    String isolate(int node) {
        StringBuilder line = new StringBuilder("partition " + node + " |");
        for (int other = 1; other <= nodes; other++) {
            line.append(other == node ? "" : " " + other);
        }
        return line.toString();
    }

    /** Takes this node down, or brings back one that is down. One node always runs on. */
    List<String> breakNode(int victim) {
        if (!down.isEmpty() && (running.size() == 1 || dice.percent(50))) {
            int node = dice.among(List.copyOf(down));
            return List.of(dice.percent(30) ? exclusion(node) : restart(node));
        }
        if (dice.percent(25)) {
            return List.of(restart(victim));
        }
        List<String> crash = crash(victim);
        return switch (dice.below(3)) {
            case 0 -> crash;
            case 1 -> List.of(exclusion(victim));
            default -> List.of("crash " + victim, exclusion(victim));
        };
    }

    /** Another node must be running. */
    List<String> crash(int victim) {
        running.remove(Integer.valueOf(victim));
        down.add(victim);
        return List.of("crash " + victim);
    }

    /** What it takes for all garbage to go. */
    List<String> mend() {
        List<String> lines = new ArrayList<>(List.of("heal"));
        down.forEach(node -> lines.add("exclude " + node));
        return lines;
    }

    private String exclusion(int node) {
        rumours = dice.percent(50);
        return "exclude " + node + (rumours ? " via " + dice.among(running) : "");
    }

    private String restart(int node) {
        if (down.remove(node)) {
            running.add(node);
        }
        return "restart " + node;
    }

    private String partition(int first) {
        int second = dice.otherThan(first, nodes);
        StringBuilder left = new StringBuilder("partition " + first);
        StringBuilder right = new StringBuilder(" | " + second);
        for (int node = 1; node <= nodes; node++) {
            if (node != first && node != second) {
                (dice.percent(50) ? left : right).append(' ').append(node);
            }
        }
        return left.append(right).toString();
    }
}
