package dev.backchain.study.explore;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;

/** Chooses the faults of a random run, and keeps track of which nodes they have left running. */
final class FaultGenerator {
    /** With a longer unit, a few skews could pass the limit on how far a clock may be off. */
    private static final long MAX_SKEW_UNIT_MICROS = 60_000_000;

    private final RandomChoices random;
    private final int nodes;
    private final List<Integer> running = new ArrayList<>();
    private final TreeSet<Integer> down = new TreeSet<>();
    private final TreeSet<Integer> paused = new TreeSet<>();
    private boolean partialExclusion;

    FaultGenerator(RandomChoices random, int nodes) {
        this.random = random;
        this.nodes = nodes;
        for (int node = 1; node <= nodes; node++) {
            running.add(node);
        }
    }

    List<Integer> running() {
        return running;
    }

    /** Whether only one node was told of the last exclusion. */
    boolean hasPartialExclusion() {
        return partialExclusion;
    }

    List<String> breakLinks() {
        int from = random.between(1, nodes);
        String pair = from + " " + random.otherThan(from, nodes);
        return List.of(
                switch (random.below(8)) {
                    case 0, 1 -> "hold " + pair;
                    case 2 -> "resume " + pair;
                    case 3, 4 -> "reconnect " + pair;
                    case 5 -> partition(from);
                    default -> "heal";
                });
    }

    /** Pauses a running node, or lets a paused one go on. */
    String pauseOrUnpause() {
        if (!paused.isEmpty() && random.percent(75)) {
            int node = random.among(List.copyOf(paused));
            paused.remove(node);
            return "unpause " + node;
        }
        int node = random.among(running);
        paused.add(node);
        return "pause " + node;
    }

    /** Moves a clock by anything from a small part of the silence timeout to many of them. */
    String skew(Duration silence) {
        long micros = Math.max(1, Math.min(silence.toNanos() / 1000, MAX_SKEW_UNIT_MICROS) << random.below(8) >> 3);
        return "skew " + random.among(running) + (random.percent(30) ? " -" : " ") + micros + "us";
    }

    /** Cuts one node off. */
    String isolate(int node) {
        StringBuilder line = new StringBuilder("partition " + node + " |");
        for (int other = 1; other <= nodes; other++) {
            line.append(other == node ? "" : " " + other);
        }
        return line.toString();
    }

    /** Takes this node down, or deals with one that is down. At least one node always keeps running. */
    List<String> breakNode(int victim) {
        if (!down.isEmpty() && (running.size() == 1 || random.percent(50))) {
            int node = random.among(List.copyOf(down));
            return List.of(random.percent(30) ? exclusion(node) : restart(node));
        }
        if (random.percent(25)) {
            return List.of(restart(victim));
        }
        List<String> crash = crash(victim);
        return switch (random.below(3)) {
            case 0 -> crash;
            case 1 -> List.of(exclusion(victim));
            default -> List.of("crash " + victim, exclusion(victim));
        };
    }

    /** Crashes a node. The caller makes sure that another one is running. */
    List<String> crash(int victim) {
        running.remove(Integer.valueOf(victim));
        down.add(victim);
        return List.of("crash " + victim);
    }

    /** Heals the links, ends the pauses and excludes the crashed nodes, after which all garbage must be freed. */
    List<String> repairAll() {
        List<String> lines = new ArrayList<>(List.of("heal"));
        paused.forEach(node -> lines.add("unpause " + node));
        paused.clear();
        down.forEach(node -> lines.add("exclude " + node));
        return lines;
    }

    private String exclusion(int node) {
        partialExclusion = random.percent(50);
        return "exclude " + node + (partialExclusion ? " via " + random.among(running) : "");
    }

    private String restart(int node) {
        if (down.remove(node)) {
            running.add(node);
        }
        return "restart " + node;
    }

    private String partition(int first) {
        int second = random.otherThan(first, nodes);
        StringBuilder left = new StringBuilder("partition " + first);
        StringBuilder right = new StringBuilder(" | " + second);
        for (int node = 1; node <= nodes; node++) {
            if (node != first && node != second) {
                (random.percent(50) ? left : right).append(' ').append(node);
            }
        }
        return left.append(right).toString();
    }
}
