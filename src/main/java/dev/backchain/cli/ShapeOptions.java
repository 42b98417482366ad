package dev.backchain.cli;

import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.text.Numbers;
import dev.backchain.text.Suggest;
import dev.backchain.workload.load.LiveProgram;
import dev.backchain.workload.load.Placement;
import dev.backchain.workload.load.Shape;
import dev.backchain.workload.load.ShapeWorkload;
import dev.backchain.workload.load.StepWorkload;
import dev.backchain.workload.run.Workload;
import java.util.List;
import java.util.Optional;
import java.util.Stack;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.IParameterConsumer;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** The flags that size a shape. */
final class ShapeOptions {
    private static final int DEFAULT_OBJECTS = 10_000;
    private static final int DEFAULT_STEPS = 200;
    private static final int DEFAULT_PROGRAM_LIVE = 1000;
    private static final int DEFAULT_CHURN_LIVE = 10_000;

    @Option(
            names = "--objects",
            paramLabel = "N",
            description = "Objects in the shape, or writes for churn: 10000 by default. Steps of a program: 200.")
    @Nullable
    String objects;

    @Option(
            names = "--live",
            paramLabel = "M",
            description = "Live objects beside it. Default: 0; 10000 for churn; 1000 for a program.")
    @Nullable
    String live;

    @Option(
            names = "--settle-every",
            paramLabel = "K",
            description = "A program settles after each K steps. Default: 1.")
    @Nullable
    String settleEvery;

    @Option(names = "--size", paramLabel = "K", description = "Objects in each ring. Default: 4.")
    String size = "4";

    @Option(
            names = "--place",
            paramLabel = "HOW",
            description = "Spread the objects, but for pairs and rings: blocks (default), round-robin or random.")
    String place = "blocks";

    @Option(
            names = "--readers",
            arity = "0..1",
            paramLabel = "R",
            parameterConsumer = NumberOrOne.class,
            description = "So many other nodes hold a replica of each live object; 1 if no number follows.")
    String readers = "0";

    /** Takes the next word only if it is a number, because any other word may be the shape. */
    static final class NumberOrOne implements IParameterConsumer {
        @Override
        @SuppressWarnings("JdkObsolete")
        public void consumeParameters(Stack<String> args, ArgSpec option, CommandSpec command) {
            option.setValue(!args.isEmpty() && args.peek().matches("-?[0-9]+") ? args.pop() : "1");
        }
    }

    int readers() {
        return (int) Numbers.parse("--readers", readers, 0, Limits.MAX_NODES - 1);
    }

    static List<String> words() {
        return Stream.concat(Shape.words().stream(), LiveProgram.words().stream())
                .toList();
    }

    /** The text of {@code --objects}, or its default for this shape. */
    String objects(String word) {
        return objects != null
                ? objects
                : Integer.toString(program(word).isPresent() ? DEFAULT_STEPS : DEFAULT_OBJECTS);
    }

    /** The text of {@code --live}, or its default for this shape. */
    String live(String word) {
        int usual = program(word).isPresent()
                ? DEFAULT_PROGRAM_LIVE
                : Shape.parse(word) == Shape.CHURN ? DEFAULT_CHURN_LIVE : 0;
        return live != null ? live : Integer.toString(usual);
    }

    static String title(String word, String objects, String live) {
        return program(word)
                .map(it -> it + ", " + objects + (objects.equals("1") ? " step" : " steps") + " in " + live
                        + " live objects")
                .orElseGet(() -> Shape.parse(word) + " of " + objects);
    }

    Workload workload(String word, int objects, int live) {
        Optional<LiveProgram> program = program(word);
        if (program.isEmpty()) {
            GraphOptions.refuse(settleEvery != null, "--settle-every", "a shape");
            return new ShapeWorkload(
                    Shape.parse(word), objects, live, count("--size", size, 1), Placement.parse(place), readers());
        }
        if (readers() > 0) {
            throw new InputException("--readers does not apply to a program");
        }
        return new StepWorkload(
                program.get(), objects, live, settleEvery == null ? 1 : count("--settle-every", settleEvery, 1));
    }

    static int count(String flag, String text, int min) {
        return (int) Numbers.parse(flag, text, min, ShapeWorkload.MAX_OBJECTS);
    }

    private static Optional<LiveProgram> program(String word) {
        return LiveProgram.named(Suggest.choose("shape", word, words()));
    }
}
