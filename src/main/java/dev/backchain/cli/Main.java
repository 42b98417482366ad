package dev.backchain.cli;

import dev.backchain.cluster.EnvironmentException;
import dev.backchain.config.InputException;
import dev.backchain.plugin.PlugInException;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.runtime.host.EnvironmentFailure;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.InvalidPathException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point, which turns what went wrong into a message and an exit status. */
@Command(
        name = "backchain",
        mixinStandardHelpOptions = true,
        description = "Study distributed garbage collection.",
        synopsisSubcommandLabel = "COMMAND",
        footer = {
            "",
            "Examples:",
            "  backchain run three-node-ring                  watch a cycle die",
            "  backchain run marking-table --report m.html    step through a search",
            "  backchain shell --transport sim                type statements yourself",
            "  backchain load rings --objects 100000          time the collector",
            "  backchain run --help                           list a command's options",
            "",
            "Exit status:",
            "  0  all is well",
            "  1  an expectation or a statement failed, or the checker found a fault",
            "  2  bad input or usage",
            "  3  the environment failed: a port is taken, a node would not start"
        })
public final class Main {
    private static final int FAULT_FOUND = 1;
    private static final int BAD_INPUT = 2;
    private static final int BAD_ENVIRONMENT = 3;

    private Main() {}

    public static void main(String[] args) {
        if (args.length > 0 && args[0].equals("explore")) {
            enableAssertions();
        }
        Preloader.begin(args);
        System.exit(run(
                new PrintWriter(System.out, true, StandardCharsets.UTF_8),
                new PrintWriter(System.err, true, StandardCharsets.UTF_8),
                args));
    }

    /** Runs one command and returns its exit status. */
    public static int run(PrintWriter out, PrintWriter err, String... args) {
        CommandLine line = commandLine(args.length == 0 ? "" : args[0]);
        List<String> words = Arrays.asList(args);
        if (words.contains("--version") || words.contains("-V") || words.contains("-hV") || words.contains("-Vh")) {
            Usage.addVersion(line);
        }
        line.setOut(out)
                .setErr(err)
                .setParameterExceptionHandler((error, given) -> {
                    Usage.explain(error, err);
                    return BAD_INPUT;
                })
                .setExecutionExceptionHandler((error, command, parsed) -> {
                    if (error instanceof InvalidPathException path) {
                        err.println(Usage.noFileName(path.getInput()));
                        return BAD_INPUT;
                    }
                    if (error instanceof PlugInException || error instanceof ProtocolException) {
                        err.println(error.getMessage());
                        return FAULT_FOUND;
                    }
                    if (!(error instanceof InputException
                            || error instanceof EnvironmentException
                            || error instanceof EnvironmentFailure)) {
                        throw error;
                    }
                    err.println(
                            error instanceof InputException mistake
                                    ? WrongFileAdvice.explain(mistake, command.getCommandSpec())
                                    : error.getMessage());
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

    /**
     * Builds the parser with only the wanted command, if that exists. Reading the annotations of all would slow every
     * start.
     */
    static CommandLine commandLine(String wanted) {
        CommandLine line = new CommandLine(new Main());
        if (wanted.equals("run")) {
            // The table of commands would load all their classes, and start-up time matters most for 'run'.
            return line.addSubcommand(wanted, new RunCommand()).setExpandAtFiles(false);
        }
        Map<String, Supplier<Object>> commands = commands();
        commands.forEach((name, command) -> {
            if (!commands.containsKey(wanted) || name.equals(wanted)) {
                line.addSubcommand(name, command.get());
            }
        });
        if (!commands.containsKey(wanted)) {
            Usage.addRareCommands(line);
        }
        return line.setExpandAtFiles(false);
    }

    private static Map<String, Supplier<Object>> commands() {
        Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
        commands.put("run", RunCommand::new);
        commands.put("shell", ShellCommand::new);
        commands.put("replay", ReplayCommand::new);
        commands.put("load", LoadCommand::new);
        commands.put("compare", CompareCommand::new);
        commands.put("explore", ExploreCommand::new);
        commands.put("up", UpCommand::new);
        commands.put("status", StatusCommand::new);
        commands.put("drain", DrainCommand::new);
        commands.put("exclude", ExcludeCommand::new);
        commands.put("restart", RestartCommand::new);
        commands.put("down", DownCommand::new);
        commands.put("node", NodeCommand::new);
        commands.put("alloc", AllocCommand::new);
        commands.put("stacks", StacksCommand::new);
        commands.put("swap", SwapCommand::new);
        commands.put("overlays", OverlaysCommand::new);
        return commands;
    }

    /** This affects only the classes that have not been initialised yet. The bundled libraries keep theirs off. */
    private static void enableAssertions() {
        ClassLoader loader = Main.class.getClassLoader();
        loader.setPackageAssertionStatus("dev.backchain", true);
        loader.setPackageAssertionStatus("dev.backchain.shaded", false);
    }
}
