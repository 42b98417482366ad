package dev.backchain.cli;

import dev.backchain.config.InputException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point, which turns what went wrong into a message and an exit status. */
@Command(
        name = "backchain",
        mixinStandardHelpOptions = true,
        description = "Study distributed garbage collection.",
        subcommands = {AllocCommand.class, StacksCommand.class})
public final class Main {
    private Main() {}

    public static void main(String[] args) {
        System.exit(run(
                new PrintWriter(System.out, true, StandardCharsets.UTF_8),
                new PrintWriter(System.err, true, StandardCharsets.UTF_8),
                args));
    }

    /** Runs one command and returns its exit status. */
    public static int run(PrintWriter out, PrintWriter err, String... args) {
        CommandLine line = new CommandLine(new Main());
        line.setOut(out).setErr(err).setExecutionExceptionHandler((error, command, parsed) -> {
            if (error instanceof InputException) {
                err.println(error.getMessage());
                return 2;
            }
            throw error;
        });
        int status = line.execute(args);
        out.flush();
        err.flush();
        return status;
    }
}
