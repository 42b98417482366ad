package dev.backchain.cli;

import dev.backchain.config.InputException;
import dev.backchain.study.alloc.AllocatorSetup;
import dev.backchain.study.swap.SwapEvent;
import dev.backchain.study.swap.SwapPolicy;
import dev.backchain.study.swap.SwapResult;
import dev.backchain.study.swap.SwapRun;
import dev.backchain.study.swap.SwapScript;
import dev.backchain.study.swap.SwapWorkload;
import dev.backchain.text.Numbers;
import dev.backchain.text.Sizes;
import dev.backchain.view.memory.SwapOutput;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code backchain swap}. */
@Command(
        name = "swap",
        mixinStandardHelpOptions = true,
        sortOptions = false,
        description = "Study policies for swapping whole programs out.")
final class SwapCommand implements Callable<Integer> {
    private static final long DEFAULT_MEMORY_BYTES = 512 << 10;

    @Spec
    CommandSpec spec = CommandSpec.create();

    @Option(
            names = "--policy",
            paramLabel = "NAME,...",
            split = ",",
            description = "oldest, least-recent, largest, blocked or priority. Default: all.")
    List<String> policies = new ArrayList<>();

    @Option(
            names = "--ops",
            paramLabel = "LIST",
            description = "Such as 'start a 300k 2, block a, wake a, run a, exit a'; 2 is the priority.")
    @Nullable
    String ops;

    @Option(
            names = "--workload",
            paramLabel = "NAME",
            description = "interactive (default), priorities or round-robin.")
    String workload = "interactive";

    @Option(names = "--programs", paramLabel = "N", description = "How many the workload has at a time. Default: 8.")
    String programs = "8";

    @Option(
            names = "--operations",
            paramLabel = "N",
            description = "The workload's length. Default: 10000; with --steps, 40.")
    @Nullable
    String operations;

    @Option(names = "--seed", paramLabel = "S", description = "Seeds the workload. Default: 1.")
    long seed = 1;

    @Mixin
    MemoryOptions memory = new MemoryOptions();

    @Override
    public Integer call() {
        List<AllocatorSetup> setups =
                memory.setups(spec, name -> new AllocatorSetup(name, DEFAULT_MEMORY_BYTES, List.of()));
        List<SwapEvent> events = events();
        setups.forEach(setup -> SwapRun.check(events, setup));
        PrintWriter out = spec.commandLine().getOut();
        List<SwapResult> results = new ArrayList<>();
        for (AllocatorSetup setup : setups) {
            for (SwapPolicy policy : SwapPolicy.parse(policies)) {
                String title = policy.label() + " on " + setup.allocator();
                Consumer<SwapRun.Step> show = step -> memory.step(out, title, setup, SwapOutput.step(step));
                results.add(SwapRun.play(events, policy, setup, memory.showsSteps() ? show : null));
            }
        }
        String title = (ops == null ? workload + " (seed " + seed + ")" : "--ops") + ": "
                + Numbers.count(events.size(), "operation") + ", memory "
                + Sizes.format(setups.get(0).heapBytes());
        memory.finish(
                out, title, SwapOutput.table(results), SwapOutput.UNITS, () -> SwapOutput.printJson(results, out));
        return 0;
    }

    private List<SwapEvent> events() {
        if (ops != null) {
            for (String flag : List.of("--workload", "--programs", "--operations")) {
                if (spec.commandLine().getParseResult().hasMatchedOption(flag)) {
                    throw new InputException("choose one of --ops and " + flag);
                }
            }
            return SwapScript.parse(ops);
        }
        String length = Objects.requireNonNullElse(operations, memory.steps ? "40" : "10000");
        return SwapWorkload.generate(
                workload,
                (int) Numbers.parse("--programs", programs, 1, SwapWorkload.MAX_PROGRAMS),
                (int) Numbers.parse("--operations", length, 1, SwapWorkload.MAX_OPERATIONS),
                seed);
    }
}
