package dev.backchain.study.explore;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The statements that a random program has chosen and not yet played. It also counts the program's operations. */
final class StatementQueue {
    private static final int USUAL_SLOTS = 2;

    private final RandomChoices random;
    private final int percentWaitedFor;
    private final ArrayDeque<String> lines = new ArrayDeque<>();
    private final Map<String, Integer> slotCounts = new HashMap<>();
    private final Map<String, Integer> lastWords = new HashMap<>();
    private int operationsLeft;
    private int serial;

    StatementQueue(RandomChoices random, int operations) {
        this.random = random;
        this.operationsLeft = operations;
        this.percentWaitedFor = 10 + 40 * random.below(3);
    }

    boolean isEmpty() {
        return lines.isEmpty();
    }

    boolean isOverBudget() {
        return operationsLeft <= 0;
    }

    @Nullable
    String next() {
        return lines.poll();
    }

    /** A number that has not been used. */
    int nextNumber() {
        return ++serial;
    }

    /** Returns a new value to write to the object's first word, and remembers it. */
    int nextWord(String object) {
        lastWords.put(object, nextNumber());
        return lastWord(object);
    }

    int lastWord(String object) {
        return lastWords.getOrDefault(object, 0);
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

    /** Adds an operation. How often the program waits for one depends on the seed. */
    void awaitOrStart(int node, String operation) {
        addOperation(random.percent(percentWaitedFor) ? "try " : "start ", node, operation);
    }

    void await(int node, String operation) {
        addOperation("try ", node, operation);
    }

    void start(int node, String operation) {
        addOperation("start ", node, operation);
    }

    void drop(int node, String object) {
        addOperation("", node, "drop " + object);
    }

    /** Returns its label. */
    String allocate(int node, String size) {
        String label = "o" + nextNumber();
        await(node, "new " + label + size);
        return label;
    }

    /** Returns the group's label. */
    String allocateAll(int node, int count, String size) {
        String group = "g" + nextNumber();
        await(node, "new-all " + group + " " + count + size);
        return group;
    }

    void dropAll(int node, String labels) {
        addOperation("", node, "drop-all " + labels);
    }

    String allocateWide(int node, int slots) {
        String label = allocate(node, " slots=" + slots);
        slotCounts.put(label, slots);
        return label;
    }

    String slotOf(String object) {
        return object + "." + random.below(slotCounts.getOrDefault(object, USUAL_SLOTS));
    }

    private void addOperation(String prefix, int node, String operation) {
        operationsLeft--;
        add(prefix + node + ": " + operation);
    }
}
