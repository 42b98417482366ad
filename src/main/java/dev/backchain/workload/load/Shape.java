package dev.backchain.workload.load;

import dev.backchain.text.Suggest;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The made-up workloads of {@code load}. */
public enum Shape {
    /** Objects of node 1, each held by a handle on node 2. */
    PAIRS(0),
    /** Cycles whose neighbours are on different nodes. */
    RINGS(1),
    CHAIN(1),
    /** A doubly linked list. */
    DLIST(2),
    /** A binary tree. */
    TREE(2),
    /** All point to one. */
    STAR(1),
    /** Each points to two at random. */
    RANDOM(2),
    /** Random pointer writes among the live objects. */
    CHURN(2);

    final int slots;

    Shape(int slots) {
        this.slots = slots;
    }

    public static List<String> words() {
        return Arrays.stream(values()).map(Shape::toString).toList();
    }

    public static Shape parse(String word) {
        return valueOf(Suggest.choose("shape", word, words()).toUpperCase(Locale.ROOT));
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
