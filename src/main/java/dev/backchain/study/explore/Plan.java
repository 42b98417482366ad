package dev.backchain.study.explore;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The statements that a random program has chosen and not yet played, and what it has spent. */
final class Plan {
    private static final int USUAL_SLOTS = 2;

    private final RandomChoices dice;
    private final int percentWaitedFor;
    private final ArrayDeque<String> lines = new ArrayDeque<>();
    private final Map<String, Integer> wide = new HashMap<>();
    private final Map<String, Integer> words = new HashMap<>();
    private int operationsLeft;
    private int serial;

    Plan(RandomChoices dice, int operations) {
        this.dice = dice;
        this.operationsLeft = operations;
        this.percentWaitedFor = 10 + 40 * dice.below(3);
    }

    boolean isEmpty() {
        return lines.isEmpty();
    }

    boolean isSpent() {
        return operationsLeft <= 0;
    }

    @Nullable
    String next() {
        return lines.poll();
    }

    /** A number that has not been used. */
    int fresh() {
        return ++serial;
    }

    /** A fresh value that the object's word is about to be given. */
    int nextWord(String object) {
        words.put(object, fresh());
        return lastWord(object);
    }

    int lastWord(String object) {
        return words.getOrDefault(object, 0);
    }

    void add(String line) {
        lines.add(line);
    }

    void addAll(Collection<String> more) {
        lines.addAll(more);
    }

    void pause(long nanos) {
        add("wait " + Math.max(1, nanos / 1000) + "us");
    }

    /** Waited for or not, as this seed likes it. */
    void operate(int node, String operation) {
        spend(dice.percent(percentWaitedFor) ? "try " : "start ", node, operation);
    }

    void await(int node, String operation) {
        spend("try ", node, operation);
    }

    void start(int node, String operation) {
        spend("start ", node, operation);
    }

    void drop(int node, String object) {
        spend("", node, "drop " + object);
    }

    /** Returns its label. */
    String allocate(int node, String size) {
        String label = "o" + fresh();
        await(node, "new " + label + size);
        return label;
    }

    /** Returns the group's label. */
    String allocateAll(int node, int count, String size) {
        String group = "g" + fresh();
        await(node, "new-all " + group + " " + count + size);
        return group;
    }

    void dropAll(int node, String labels) {
        spend("", node, "drop-all " + labels);
    }

    String allocateWide(int node, int slots) {
        String label = allocate(node, " slots=" + slots);
        wide.put(label, slots);
        return label;
    }

    String slotOf(String object) {
        return object + "." + dice.below(wide.getOrDefault(object, USUAL_SLOTS));
    }

    private void spend(String manner, int node, String operation) {
        operationsLeft--;
        add(manner + node + ": " + operation);
    }
}
