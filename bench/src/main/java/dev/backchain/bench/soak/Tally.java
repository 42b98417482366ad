package dev.backchain.bench.soak;

import java.util.Map;
import java.util.TreeMap;

/** What has happened so far, and which promises were broken. Shared by all threads. */
final class Tally {
    private final Map<String, Long> counts = new TreeMap<>();
    private boolean broken;

    synchronized void count(String what) {
        counts.merge(what, 1L, Long::sum);
    }

    synchronized long of(String what) {
        return counts.getOrDefault(what, 0L);
    }

    synchronized void broke(String how) {
        broken = true;
        System.out.println("BROKEN: " + how);
    }

    synchronized boolean isBroken() {
        return broken;
    }

    synchronized void print() {
        counts.forEach((what, count) -> System.out.printf("%,10d  %s%n", count, what));
    }
}
