package dev.backchain.cli;

import dev.backchain.config.InputException;
import dev.backchain.text.ParameterValues;
import dev.backchain.workload.program.ProgramCode;
import dev.backchain.workload.program.ProgramLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that name a Java program, and give parameters to it or to a scenario. */
final class ProgramOptions {
    @Option(names = "--program", paramLabel = "CLASS", description = "A Program on the class path, in place of a file.")
    @Nullable
    String className;

    @Option(names = "--param", paramLabel = "NAME=VALUE", description = "A parameter of the program or the scenario.")
    List<String> words = new ArrayList<>();

    private @Nullable ParameterValues values;

    ParameterValues parameters() {
        values = values == null ? ParameterValues.parse(words) : values;
        return values;
    }

    /** The program that the file or {@code --program} names. Empty if the file is something else, or there is neither. */
    Optional<ProgramCode> load(@Nullable Path file) {
        parameters();
        if (className != null && file != null) {
            throw new InputException("give either " + file + " or --program, not both");
        }
        if (className != null) {
            return Optional.of(ProgramLoader.fromClassPath(className));
        }
        if (file == null) {
            return Optional.empty();
        }
        String name = Examples.forMissingFile(file).orElse(file.toString()).toLowerCase(Locale.ROOT);
        if (name.endsWith(".class") || name.endsWith(".jar")) {
            throw new InputException(
                    file
                            + ": for a compiled program, put its folder or jar into BACKCHAIN_CLASSPATH, and give --program CLASS");
        }
        return name.endsWith(".java")
                ? Optional.of(ProgramLoader.compile(Examples.input(file).text()))
                : Optional.empty();
    }

    /** The words that name the same program with the same parameters. */
    List<String> asArguments(@Nullable Path file) {
        List<String> arguments =
                new ArrayList<>(className != null ? List.of("--program", className) : List.of(String.valueOf(file)));
        words.forEach(word -> arguments.addAll(List.of("--param", word)));
        return arguments;
    }
}
