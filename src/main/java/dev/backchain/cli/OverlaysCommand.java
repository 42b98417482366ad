package dev.backchain.cli;

import dev.backchain.study.alloc.AllocatorSetup;
import dev.backchain.study.overlays.OverlayResult;
import dev.backchain.study.overlays.OverlayRun;
import dev.backchain.study.overlays.OverlayTree;
import dev.backchain.text.Numbers;
import dev.backchain.text.Sizes;
import dev.backchain.view.memory.OverlayOutput;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code backchain overlays}. */
@Command(
        name = "overlays",
        mixinStandardHelpOptions = true,
        sortOptions = false,
        description = "Play calls on a program that is cut into overlays.")
final class OverlaysCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Parameters(paramLabel = "TREE", description = "Such as 'root:60k(a:70k,b:80k(c:10k,d:25k))'. Siblings take turns.")
    String text = "";

    @Option(
            names = "--calls",
            paramLabel = "NAME,...",
            split = ",",
            description = "The segments to call. Default: each once.")
    List<String> calls = new ArrayList<>();

    @Mixin
    MemoryOptions memory = new MemoryOptions();

    @Override
    public Integer call() {
        OverlayTree tree = OverlayTree.parse(text);
        List<String> called = calls.isEmpty()
                ? tree.names()
                : calls.stream().map(String::strip).toList();
        called.forEach(tree::pathTo);
        PrintWriter out = spec.commandLine().getOut();
        List<OverlayResult> results = new ArrayList<>();
        for (AllocatorSetup setup :
                memory.setups(spec, allocator -> OverlayRun.smallestSetup(tree, called, allocator))) {
            Consumer<OverlayRun.Step> show =
                    step -> memory.step(out, setup.allocator(), setup, OverlayOutput.step(step));
            results.add(OverlayRun.play(tree, called, setup, memory.showsSteps() ? show : null));
        }
        String title = Numbers.count(tree.names().size(), "segment") + ": " + Sizes.format(tree.flatBytes())
                + " side by side, " + Sizes.format(results.get(0).neededBytes()) + " as overlays";
        memory.finish(
                out,
                title,
                OverlayOutput.table(results),
                OverlayOutput.UNITS,
                () -> OverlayOutput.printJson(results, out));
        return 0;
    }
}
