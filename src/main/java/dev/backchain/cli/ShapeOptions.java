package dev.backchain.cli;

import dev.backchain.load.Placement;
import dev.backchain.load.Shape;
import dev.backchain.load.ShapeWorkload;
import dev.backchain.text.Numbers;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that size a shape. */
final class ShapeOptions {
    private static final int DEFAULT_CHURN_LIVE = 10_000;

    @Option(
            names = "--objects",
            paramLabel = "N",
            description = "Objects in the shape; writes for churn. Default: 10000.")
    String objects = "10000";

    @Option(names = "--live", paramLabel = "M", description = "Live objects beside it. Default: 0; 10000 for churn.")
    @Nullable
    String live;

    @Option(names = "--size", paramLabel = "K", description = "Objects in each ring. Default: 4.")
    String size = "4";

    @Option(
            names = "--place",
            paramLabel = "HOW",
            description = "Spread the objects, but for pairs and rings: blocks (default), round-robin or random.")
    String place = "blocks";

    ShapeWorkload workload(Shape shape) {
        int defaultLive = shape == Shape.CHURN ? DEFAULT_CHURN_LIVE : 0;
        return new ShapeWorkload(
                shape,
                count("--objects", objects, 0),
                live == null ? defaultLive : count("--live", live, 0),
                count("--size", size, 1),
                Placement.parse(place));
    }

    private static int count(String flag, String text, int least) {
        return (int) Numbers.parse(flag, text, least, ShapeWorkload.MAX_OBJECTS);
    }
}
