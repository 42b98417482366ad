package dev.backchain.study.stacks;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Plays a program under one policy, and checks the contents against plain lists. */
public final class StacksRun {
    public static final int MAX_STACKS = 1024;
    public static final int MAX_CELLS = 1 << 24;

    /** Steps draw one character for each cell, and a letter for each stack. */
    public static final int MAX_DRAWN_CELLS = 1024;

    public static final int MAX_DRAWN_STACKS = 26;

    /**
     * The array after one operation.
     *
     * @param owners for each cell its stack, counted from 1, or 0
     */
    public record Step(int operation, IntList owners, boolean reorganised, long cellsMoved, boolean overflow) {}

    private final String policy;
    private final Stacks stacks;
    private final List<IntArrayList> expected = new ArrayList<>();
    private long operations;
    private int filled;
    private boolean overflow;
    private boolean intact = true;

    public StacksRun(StackPolicy policy, int count, int cells) {
        this(policy.label(), policy.create(count, cells));
    }

    StacksRun(String policy, Stacks stacks) {
        this.policy = policy;
        this.stacks = stacks;
        while (expected.size() < stacks.sizes.length) {
            expected.add(new IntArrayList());
        }
    }

    /** Plays until the program ends, a push overflows, or {@code stopAtCells} are in use. */
    public StacksResult play(StackProgram program, int stopAtCells, @Nullable Consumer<Step> steps) {
        PrimitiveIterator.OfInt next = program.start();
        while (!overflow && filled < stopAtCells && next.hasNext()) {
            int operation = next.nextInt();
            long reorganisations = stacks.reorganisations;
            long moved = stacks.cellsMoved;
            if (operation > 0) {
                push(operation - 1);
            } else {
                pop(-operation - 1);
            }
            if (steps != null) {
                boolean reorganised = stacks.reorganisations > reorganisations;
                steps.accept(new Step(operation, owners(), reorganised, stacks.cellsMoved - moved, overflow));
            }
        }
        checkContents();
        return new StacksResult(
                policy,
                stacks.sizes.length,
                stacks.cells.length,
                operations,
                stacks.reorganisations,
                stacks.cellsMoved,
                filled,
                overflow,
                intact);
    }

    private void push(int stack) {
        int value = (int) operations + 1;
        overflow = !stacks.push(stack, value);
        if (!overflow) {
            expected.get(stack).add(value);
            filled++;
            operations++;
        }
    }

    private void pop(int stack) {
        intact &= stacks.pop(stack) == expected.get(stack).popInt();
        filled--;
        operations++;
    }

    private void checkContents() {
        for (int stack = 0; stack < expected.size(); stack++) {
            IntArrayList values = expected.get(stack);
            for (int depth = 0; depth < values.size(); depth++) {
                intact &= stacks.cells[stacks.cellOf(stack, depth)] == values.getInt(depth);
            }
        }
    }

    private IntList owners() {
        int[] owners = new int[stacks.cells.length];
        for (int stack = 0; stack < stacks.sizes.length; stack++) {
            for (int depth = 0; depth < stacks.sizes[stack]; depth++) {
                owners[stacks.cellOf(stack, depth)] = stack + 1;
            }
        }
        return IntList.of(owners);
    }
}
