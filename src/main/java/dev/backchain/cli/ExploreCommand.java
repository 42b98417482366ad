package dev.backchain.cli;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.cluster.EnvironmentException;
import dev.backchain.config.InputException;
import dev.backchain.study.explore.Counterexample;
import dev.backchain.study.explore.Exploration;
import dev.backchain.study.explore.Explorer;
import dev.backchain.study.explore.Sabotage;
import dev.backchain.text.Numbers;
import dev.backchain.text.Suggest;
import dev.backchain.view.report.FailureReport;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code backchain explore}. */
@Command(
        name = "explore",
        mixinStandardHelpOptions = true,
        sortOptions = false,
        description = "Search for bugs with seeded random runs, and shrink one that fails.")
final class ExploreCommand implements Callable<Integer> {
    private static final int MAX_THREADS = 1024;
    private static final long MAX_SEED = Long.MAX_VALUE / 2;

    @Spec
    CommandSpec spec = CommandSpec.create();

    @Parameters(arity = "0..1", paramLabel = "FILE.scn", description = "A scenario, in place of random programs.")
    @Nullable
    Path file;

    @Option(names = "--seeds", paramLabel = "A..B", description = "The seeds, both ends included. Default: 1..1000.")
    String seeds = "1..1000";

    @Option(
            names = "--faults",
            paramLabel = "holds,crashes",
            split = ",",
            description = "Add these to the scenario, and leave out its expectations.")
    List<String> faults = new ArrayList<>();

    @Option(names = "--threads", paramLabel = "N", description = "Default: one for each core.")
    String threads = Integer.toString(Runtime.getRuntime().availableProcessors());

    @Option(names = "--save", paramLabel = "FILE.scn", description = "Where a failure goes. Default: failure-SEED.scn.")
    @Nullable
    Path save;

    @Option(names = "--report", paramLabel = "FILE.html", description = "Write a page of the failure, if there is one.")
    @Nullable
    Path report;

    @Option(names = "--json", description = "Print the result as one JSON object, and nothing else.")
    boolean json;

    @Mixin
    ClusterOptions cluster = new ClusterOptions();

    @Override
    public Integer call() throws IOException {
        if (cluster.seed != null) {
            throw new InputException("explore takes --seeds A..B, not --seed");
        }
        OutputOptions.check(spec, "--report", report);
        int dots = seeds.indexOf("..");
        long first = Numbers.parse("the first seed", dots < 0 ? seeds : seeds.substring(0, dots), 0, MAX_SEED);
        long last = dots < 0 ? first : Numbers.parse("the last seed", seeds.substring(dots + 2), first, MAX_SEED);
        Exploration exploration = new Exploration(
                Optional.ofNullable(cluster.file).map(given -> cluster.base()),
                Optional.ofNullable(file).map(Examples::scenario),
                sabotage(),
                cluster::override);
        PrintWriter out = spec.commandLine().getOut();
        long startNanos = System.nanoTime();
        Explorer.Summary summary = Explorer.explore(
                exploration,
                first,
                last,
                (int) Numbers.parse("--threads", threads, 1, MAX_THREADS),
                new ConsoleNarrator(out, spec.commandLine().getErr(), true));
        long millis = (System.nanoTime() - startNanos) / 1_000_000;
        Optional<Path> saved = summary.counterexample().map(this::save);
        if (report != null && saved.isPresent()) {
            FailureReport.write(
                    report, saved.get().toString(), summary.counterexample().orElseThrow());
        }
        if (json) {
            printJson(summary, millis, saved, out);
        } else if (saved.isPresent()) {
            printFailure(summary.counterexample().orElseThrow(), saved.get(), out);
        } else {
            out.println("no failure in " + Numbers.count(summary.seeds(), "seed") + " (" + summary.statements()
                    + " statements, " + millis + " ms); digest "
                    + HexFormat.of().toHexDigits(summary.digest()));
        }
        return saved.isPresent() ? 1 : 0;
    }

    private Set<Sabotage> sabotage() {
        if (file == null && !faults.isEmpty()) {
            throw new InputException("--faults needs a scenario; random programs have all faults already");
        }
        return faults.stream()
                .map(word -> Suggest.choose("fault", word, List.of("holds", "crashes")))
                .map(word -> Sabotage.valueOf(word.toUpperCase(Locale.ROOT)))
                .collect(Collectors.toSet());
    }

    /** The default name never replaces a file that holds something else. */
    private Path save(Counterexample failure) {
        Path path = save != null ? save : Path.of("failure-" + failure.seed() + ".scn");
        try {
            for (int copy = 2; save == null && Files.exists(path) && !holds(path, failure); copy++) {
                path = Path.of("failure-" + failure.seed() + "-" + copy + ".scn");
            }
            return Files.writeString(path, failure.scenario());
        } catch (IOException e) {
            spec.commandLine().getErr().print(failure.scenario());
            throw new EnvironmentException(
                    "seed " + failure.seed() + " fails as above, but " + path + " cannot be written");
        }
    }

    private static boolean holds(Path path, Counterexample failure) throws IOException {
        return Arrays.equals(Files.readAllBytes(path), failure.scenario().getBytes(StandardCharsets.UTF_8));
    }

    private String replayCommand(Path saved) {
        return "./backchain run " + quoted(saved.toString())
                + (cluster.file == null ? "" : " --cluster " + quoted(cluster.file));
    }

    private static String quoted(String word) {
        return word.matches("[\\w./-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
    }

    private void printFailure(Counterexample failure, Path saved, PrintWriter out) {
        out.println("seed " + failure.seed() + " fails: " + failure.found().message());
        out.println("shrunk from " + failure.found().statements().size() + " statements to "
                + failure.shrunk().statements().size() + ", and saved as " + saved + ":");
        out.println();
        failure.scenario().lines().forEach(line -> out.println("    " + line));
        out.println();
        out.println("replay it with: " + replayCommand(saved));
        OutputOptions.announce(out, report);
    }

    private void printJson(Explorer.Summary summary, long millis, Optional<Path> saved, PrintWriter out)
            throws IOException {
        try (JsonGenerator fields = new JsonFactory().createGenerator(out)) {
            fields.disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET).useDefaultPrettyPrinter();
            fields.writeStartObject();
            fields.writeBooleanField("ok", saved.isEmpty());
            fields.writeNumberField("seeds", summary.seeds());
            fields.writeNumberField("statements", summary.statements());
            fields.writeNumberField("millis", millis);
            fields.writeStringField("digest", saved.isEmpty() ? HexFormat.of().toHexDigits(summary.digest()) : null);
            if (saved.isPresent()) {
                Counterexample failure = summary.counterexample().orElseThrow();
                fields.writeObjectFieldStart("failure");
                fields.writeNumberField("seed", failure.seed());
                fields.writeStringField("message", failure.shrunk().message());
                fields.writeStringField("file", saved.get().toString());
                fields.writeStringField("command", replayCommand(saved.get()));
                fields.writeEndObject();
            }
            fields.writeEndObject();
        }
        out.println();
    }
}
