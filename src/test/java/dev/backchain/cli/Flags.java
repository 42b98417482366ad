package dev.backchain.cli;

import java.util.List;
import java.util.Optional;
import picocli.CommandLine.ParameterException;

/** Parses a command line without running it. */
public final class Flags {
    private Flags() {}

    public static Optional<String> mistakeIn(List<String> args) {
        try {
            Main.commandLine(args.isEmpty() ? "" : args.get(0)).parseArgs(args.toArray(String[]::new));
            return Optional.empty();
        } catch (ParameterException e) {
            return Optional.of(String.valueOf(e.getMessage()));
        }
    }
}
