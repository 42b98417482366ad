package dev.backchain.cli;

import dev.backchain.cluster.EnvironmentException;
import dev.backchain.config.InputException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The entry point, which turns what went wrong into a message and an exit status. */
@Command(name = "backchain", mixinStandardHelpOptions = true, description = "Study distributed garbage collection.")
public final class Main {
    private static final int BAD_INPUT = 2;
    private static final int BAD_ENVIRONMENT = 3;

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
        Map<String, Supplier<Object>> commands = commands();
        // Only the command that is asked for is built: reading the annotations of all would slow every start.
        commands.forEach((name, command) -> {
            if (args.length == 0 || !commands.containsKey(args[0]) || name.equals(args[0])) {
                line.addSubcommand(name, command.get());
            }
        });
        line.setOut(out)
                .setErr(err)
                .setExpandAtFiles(false)
                .setParameterExceptionHandler((error, given) -> explain(error, err))
                .setExecutionExceptionHandler((error, command, parsed) -> {
                    if (!(error instanceof InputException || error instanceof EnvironmentException)) {
                        throw error;
                    }
                    err.println(error.getMessage());
                    return error instanceof InputException ? BAD_INPUT : BAD_ENVIRONMENT;
                });
        try {
            return line.execute(args);
        } catch (OutOfMemoryError e) {
            err.println("the JVM ran out of memory; give it more, as with BACKCHAIN_JAVA_OPTS=-Xmx8g");
            return BAD_ENVIRONMENT;
        } finally {
            out.flush();
            err.flush();
        }
    }

    private static Map<String, Supplier<Object>> commands() {
        Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
        commands.put("run", RunCommand::new);
        commands.put("replay", ReplayCommand::new);
        commands.put("load", LoadCommand::new);
        commands.put("compare", CompareCommand::new);
        commands.put("explore", ExploreCommand::new);
        commands.put("up", UpCommand::new);
        commands.put("status", StatusCommand::new);
        commands.put("exclude", ExcludeCommand::new);
        commands.put("restart", RestartCommand::new);
        commands.put("down", DownCommand::new);
        commands.put("node", NodeCommand::new);
        commands.put("alloc", AllocCommand::new);
        commands.put("stacks", StacksCommand::new);
        return commands;
    }

    private static int explain(ParameterException error, PrintWriter err) {
        CommandLine command = error.getCommandLine();
        err.println(error.getMessage());
        UnmatchedArgumentException.printSuggestions(error, err);
        if (command.getParent() == null) {
            command.usage(err);
        } else {
            err.println("'backchain " + command.getCommandName() + " --help' lists what it takes.");
        }
        return BAD_INPUT;
    }
}
