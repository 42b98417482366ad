package dev.backchain.cli;

import dev.backchain.config.InputException;
import dev.backchain.study.stacks.StackPolicy;
import dev.backchain.study.stacks.StackProgram;
import dev.backchain.study.stacks.StacksResult;
import dev.backchain.study.stacks.StacksRun;
import dev.backchain.text.Numbers;
import dev.backchain.view.memory.StacksOutput;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code backchain stacks}. */
@Command(
        name = "stacks",
        mixinStandardHelpOptions = true,
        sortOptions = false,
        description = "Study policies for many stacks in one array.")
final class StacksCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Option(
            names = "--policy",
            paramLabel = "NAME,...",
            split = ",",
            description = "fixed, two-ended, neighbour, roomiest, garwick or garwick:SPLIT. Default: all.")
    List<String> policies = new ArrayList<>();

    @Option(
            names = "--split",
            paramLabel = "SPLIT",
            description = "Garwick's shares in percent: equally/by growth. Default: 10/90.")
    String split = "10/90";

    @Option(names = "--stacks", paramLabel = "N", description = "Default: 8; with --ops or --steps, 4.")
    @Nullable
    String stacks;

    @Option(names = "--cells", paramLabel = "N", description = "Default: 10000; with --ops or --steps, 24.")
    @Nullable
    String cells;

    @Option(names = "--workload", paramLabel = "NAME", description = "skewed (default), uniform or phases.")
    @Nullable
    String workload;

    @Option(names = "--seed", paramLabel = "S", description = "Seeds the workload. Default: 1.")
    long seed = 1;

    @Option(names = "--ops", paramLabel = "LIST", description = "Such as '+1,+2,-1': push on and pop stack N.")
    @Nullable
    String ops;

    @Option(names = "--fill", paramLabel = "PERCENT", description = "Stop when the array is this full.")
    @Nullable
    String fill;

    @Option(names = "--steps", description = "Draw the array after each operation.")
    boolean steps;

    @Option(names = "--csv", description = "Print the table as CSV.")
    boolean csv;

    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    @Override
    public Integer call() {
        if ((steps && csv) || (steps && json) || (csv && json)) {
            throw new InputException("choose one of --steps, --csv and --json");
        }
        boolean small = steps || ops != null;
        int count = number("--stacks", stacks, small ? 4 : 8, StacksRun.MAX_STACKS);
        int cellCount = number("--cells", cells, small ? 24 : 10_000, StacksRun.MAX_CELLS);
        if (steps && (count > StacksRun.MAX_DRAWN_STACKS || cellCount > StacksRun.MAX_DRAWN_CELLS)) {
            throw new InputException("--steps draws at most " + StacksRun.MAX_DRAWN_STACKS + " stacks and "
                    + StacksRun.MAX_DRAWN_CELLS + " cells");
        }
        StackProgram program = program(count, cellCount);
        int stopAtCells = stopAtCells(cellCount);
        PrintWriter out = spec.commandLine().getOut();
        List<StacksResult> results = new ArrayList<>();
        for (StackPolicy policy : policies()) {
            if (steps) {
                out.println(policy.label());
            }
            StacksRun run = new StacksRun(policy, count, cellCount);
            results.add(run.play(program, stopAtCells, steps ? step -> out.println(StacksOutput.line(step)) : null));
            if (steps) {
                out.println();
            }
        }
        print(results, out);
        return results.stream().allMatch(StacksResult::intact) ? 0 : 1;
    }

    private static int number(String option, @Nullable String text, int otherwise, int max) {
        return text == null ? otherwise : (int) Numbers.parse(option, text, 1, max);
    }

    private int stopAtCells(int cellCount) {
        if (fill == null) {
            return Integer.MAX_VALUE;
        }
        return (int) ((Numbers.parse("--fill", fill.replace("%", ""), 1, 100) * cellCount + 99) / 100);
    }

    private StackProgram program(int count, int cellCount) {
        if (ops == null) {
            return StackProgram.random(workload == null ? "skewed" : workload, count, cellCount, seed);
        }
        if (workload != null) {
            throw new InputException("choose one of --ops and --workload");
        }
        return StackProgram.parse(ops, count);
    }

    private List<StackPolicy> policies() {
        List<String> names = policies.isEmpty() || policies.contains("all") ? StackPolicy.NAMES : policies;
        return names.stream().map(name -> StackPolicy.parse(name, split)).toList();
    }

    private void print(List<StacksResult> results, PrintWriter out) {
        if (json) {
            StacksOutput.printJson(results, out);
        } else if (csv) {
            StacksOutput.table(results).printCsv(out);
        } else {
            out.println(results.get(0).stacks() + " stacks in " + results.get(0).cells() + " cells");
            StacksOutput.table(results).printText(out);
        }
    }
}
