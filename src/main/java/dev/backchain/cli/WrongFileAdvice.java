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

/** If a file was refused because it is of another kind, says what kind it is and which command reads it. */
final class WrongFileAdvice {
    private WrongFileAdvice() {}

    /** The error's own message, unless there is a better one. */
    static String explain(InputException error, CommandSpec command) {
        String message = String.valueOf(error.getMessage());
        for (ArgSpec argument : command.args()) {
            Set<InputKind> accepted = acceptedKinds(argument, command.name());
            for (String name : accepted.isEmpty() ? List.<String>of() : argument.stringValues()) {
                Optional<String> advice = tryOpen(name)
                        .filter(file -> message.startsWith(file.name() + ":") && !accepted.contains(file.kind()))
                        .flatMap(file -> file.kind().advice(name));
                if (advice.isPresent()) {
                    return advice.get();
                }
            }
        }
        return isUnknownFileTakenAsTrace(message, command)
                ? message + "; if this is a graph and no trace, give --format"
                : message;
    }

    private static boolean isUnknownFileTakenAsTrace(String message, CommandSpec command) {
        boolean guessed = command.mixins().values().stream()
                .anyMatch(mixin -> mixin.userObject() instanceof GraphOptions graphs && graphs.guessedTrace());
        return guessed && message.matches("(?s).*:\\d+: .*");
    }

    /**
     * The kinds that an argument accepts. Empty if it is not an input file, and for {@code replay} and {@code compare},
     * which detect the kind themselves.
     */
    private static Set<InputKind> acceptedKinds(ArgSpec argument, String command) {
        if (argument instanceof OptionSpec option) {
            return option.longestName().equals("--cluster") ? Set.of(InputKind.CLUSTER) : Set.of();
        }
        return switch (command) {
            case "run", "explore" -> Set.of(InputKind.SCENARIO);
            case "alloc" -> Set.of(InputKind.MALLOC, InputKind.MTRACE, InputKind.VALGRIND);
            default -> Set.of();
        };
    }

    private static Optional<InputFile> tryOpen(String name) {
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
