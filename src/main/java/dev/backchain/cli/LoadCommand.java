package dev.backchain.cli;

import dev.backchain.workload.load.Shape;
import dev.backchain.workload.load.ShapeWorkload;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code backchain load}. */
@Command(
        name = "load",
        mixinStandardHelpOptions = true,
        sortOptions = false,
        description = "Build many objects in one shape, drop them, and time both.")
final class LoadCommand extends PlayCommand {
    @Parameters(paramLabel = "SHAPE", description = "pairs, rings, chain, dlist, tree, star, random or churn.")
    String shape = "";

    @Mixin
    ShapeOptions sizes = new ShapeOptions();

    @Override
    public Integer call() {
        ShapeWorkload workload = sizes.workload(Shape.parse(shape));
        return play(workload.shape() + " of " + workload.objects(), workload, cluster.config());
    }
}
