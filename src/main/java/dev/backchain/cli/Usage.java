package dev.backchain.cli;

import dev.backchain.text.Suggest;
import java.io.PrintWriter;
import java.util.List;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.HelpCommand;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** What {@link Main} needs only when somebody asks for help or mistypes, and so need not load at every start. */
final class Usage {
    private Usage() {}

    static void addRareCommands(CommandLine line) {
        CommandLine help = new CommandLine(new HelpCommand());
        help.getCommandSpec().usageMessage().header("List what a command takes.");
        line.addSubcommand("examples", new ExamplesCommand())
                .addSubcommand("completion", new CompletionCommand())
                .addSubcommand("help", help);
    }

    static void addVersion(CommandLine line) {
        String version = Objects.requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(unpackaged)");
        line.getCommandSpec().version("backchain " + version);
        line.getSubcommands().values().forEach(Usage::addVersion);
    }

    static void explain(ParameterException error, PrintWriter err) {
        CommandLine command = error.getCommandLine();
        boolean top = command.getParent() == null;
        List<String> unknown = command.getUnmatchedArguments();
        if (error instanceof UnmatchedArgumentException unmatched) {
            unknown = unmatched.getUnmatched();
        }
        if (error.getValue() != null && String.valueOf(error.getMessage()).contains("InvalidPathException")) {
            err.println(noFileName(error.getValue()));
        } else if (!unknown.isEmpty()) {
            err.println(unknown(unknown.get(0), command));
        } else if (top && command.getParseResult().originalArgs().isEmpty()) {
            command.usage(err);
            return;
        } else {
            err.println(error.getMessage());
        }
        err.println(
                top
                        ? "'backchain --help' lists the commands."
                        : "'backchain " + command.getCommandName() + " --help' lists what it takes.");
    }

    static String noFileName(String name) {
        boolean ascii = name.chars().allMatch(next -> next < 128);
        return Suggest.quote(name) + " is no file name"
                + (ascii ? "" : " in this locale; run Java with LC_ALL=C.UTF-8");
    }

    private static String unknown(String word, CommandLine command) {
        boolean top = command.getParent() == null;
        if (word.startsWith("-")) {
            String option = word.split("=", 2)[0];
            String hint = hint(
                    option, List.copyOf(command.getCommandSpec().optionsMap().keySet()));
            return "unknown option " + Suggest.quote(option)
                    + (top && hint.isEmpty() ? "; options come after the command" : hint);
        }
        if (!top) {
            return "unexpected argument " + Suggest.quote(word);
        }
        return "unknown command " + Suggest.quote(word)
                + (word.endsWith(".scn")
                        ? "; 'backchain run FILE.scn' plays a scenario"
                        : hint(word, List.copyOf(command.getSubcommands().keySet())));
    }

    /** A word that was cut short is nearer to what it begins than its edit distance says. */
    private static String hint(String word, List<String> known) {
        List<String> begun =
                known.stream().filter(name -> name.startsWith(word)).toList();
        return begun.size() == 1 ? "; did you mean " + Suggest.quote(begun.get(0)) + "?" : Suggest.hint(word, known);
    }
}
