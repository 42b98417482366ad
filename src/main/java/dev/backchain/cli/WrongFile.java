package dev.backchain.cli;

import dev.backchain.config.InputException;
import dev.backchain.workload.input.InputFile;
import dev.backchain.workload.input.InputKind;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Explains a mistake in a file by the file being of another kind. Only a file that was refused is looked at. */
final class WrongFile {
    private WrongFile() {}

    /** The error's own message, unless there is a better one. */
    static String explain(InputException error, CommandSpec command) {
        String message = String.valueOf(error.getMessage());
        for (ArgSpec argument : command.args()) {
            Set<InputKind> taken = taken(argument, command.name());
            for (String name : taken.isEmpty() ? List.<String>of() : argument.stringValues()) {
                Optional<String> advice = look(name)
                        .filter(file -> message.startsWith(file.name() + ":") && !taken.contains(file.kind()))
                        .flatMap(file -> file.kind().advice(name));
                if (advice.isPresent()) {
                    return advice.get();
                }
            }
        }
        return message;
    }

    /** Empty for what is no input, and for {@code replay} and {@code compare}, which look before they read. */
    private static Set<InputKind> taken(ArgSpec argument, String command) {
        if (argument instanceof OptionSpec option) {
            return option.longestName().equals("--cluster") ? Set.of(InputKind.CLUSTER) : Set.of();
        }
        return switch (command) {
            case "run", "explore" -> Set.of(InputKind.SCENARIO);
            case "alloc" -> Set.of(InputKind.MALLOC, InputKind.MTRACE);
            default -> Set.of();
        };
    }

    private static Optional<InputFile> look(String name) {
        try {
            Path file = Path.of(name);
            return Files.isRegularFile(file) || Files.notExists(file)
                    ? Optional.of(Examples.input(file))
                    : Optional.empty();
        } catch (InputException | InvalidPathException unreadable) {
            return Optional.empty();
        }
    }
}
