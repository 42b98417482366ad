package dev.backchain.cli;

import dev.backchain.cluster.EnvironmentException;
import dev.backchain.study.explore.Counterexample;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Saves the scenario that repeats a failure of {@code explore}. */
final class FailureFile {
    private FailureFile() {}

    /** Without a {@code wanted} path it chooses one, and then never replaces a file that holds something else. */
    static Path save(Counterexample failure, @Nullable Path wanted, PrintWriter err) {
        Path path = wanted != null ? wanted : Path.of("failure-" + failure.seed() + ".scn");
        try {
            for (int copy = 2; wanted == null && Files.exists(path) && !holds(path, failure); copy++) {
                path = Path.of("failure-" + failure.seed() + "-" + copy + ".scn");
            }
            return Files.writeString(path, failure.scenario());
        } catch (IOException e) {
            err.print(failure.scenario());
            throw new EnvironmentException(
                    "seed " + failure.seed() + " fails as above, but " + path + " cannot be written");
        }
    }

    /** The {@code run} command with these arguments, quoted for a shell. */
    static String runCommand(List<String> arguments) {
        return arguments.stream().map(FailureFile::quoted).collect(Collectors.joining(" ", "./backchain run ", ""));
    }

    private static boolean holds(Path path, Counterexample failure) throws IOException {
        return Arrays.equals(Files.readAllBytes(path), failure.scenario().getBytes(StandardCharsets.UTF_8));
    }

    private static String quoted(String word) {
        return word.matches("[\\w./=-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
    }
}
