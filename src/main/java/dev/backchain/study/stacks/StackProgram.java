package dev.backchain.study.stacks;

import dev.backchain.config.InputException;
import dev.backchain.study.OpsList;
import dev.backchain.text.Numbers;
import dev.backchain.text.Suggest;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;
import java.util.PrimitiveIterator;

/** A repeatable sequence of operations: +N pushes on stack N, counted from 1, and -N pops it. */
public interface StackProgram {
    List<String> WORKLOADS = List.of("skewed", "uniform", "phases");

    /** Starts again. No operation pops an empty stack. */
    PrimitiveIterator.OfInt start();

    /** One of the {@link #WORKLOADS}, which never ends. */
    static StackProgram random(String workload, int stacks, int cells, long seed) {
        String name = Suggest.choose("workload", workload, WORKLOADS);
        return () -> new RandomOperations(name, stacks, cells, seed);
    }

    /** Reads a list such as {@code +1,+2,-1}. */
    static StackProgram parse(String list, int stacks) {
        IntArrayList operations = new IntArrayList();
        int[] sizes = new int[stacks + 1];
        OpsList.forEach(list, "+N to push on stack N, or -N to pop it", (plus, operand) -> {
            int stack = (int) Numbers.parse("the stack", operand, 1, stacks);
            sizes[stack] += plus ? 1 : -1;
            if (sizes[stack] < 0) {
                throw new InputException("stack " + stack + " is empty");
            }
            operations.add(plus ? stack : -stack);
        });
        return operations::iterator;
    }
}
