package dev.backchain.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code backchain load}. */
@Command(
        name = "load",
        mixinStandardHelpOptions = true,
        sortOptions = false,
        description = "Build many objects in one shape and drop them, or step a program through a live heap.")
final class LoadCommand extends PlayCommand {
    @Parameters(
            paramLabel = "SHAPE",
            description =
                    "pairs, rings, chain, dlist, tree, star, random or churn; or a program: walk, edit, sessions, queue,"
                            + " rotate, leaves, prepend, segments, grid, rotations, lru or hub.")
    String shape = "";

    @Mixin
    ShapeOptions sizes = new ShapeOptions();

    @Override
    public Integer call() {
        int objects = ShapeOptions.count("--objects", sizes.objects(shape), 0);
        int live = ShapeOptions.count("--live", sizes.live(shape), 0);
        return play(
                ShapeOptions.title(shape, Integer.toString(objects), Integer.toString(live)),
                sizes.workload(shape, objects, live),
                cluster.config());
    }
}
