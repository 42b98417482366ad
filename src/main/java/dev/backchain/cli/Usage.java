package dev.backchain.cli;

import dev.backchain.text.Suggest;
import java.io.PrintWriter;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.HelpCommand;
import picocli.CommandLine.Model.UsageMessageSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** What {@link Main} needs only when somebody asks for help or mistypes, and so need not load at every start. */
final class Usage {
    private record Group(String heading, String commands) {}

    private static final List<Group> GROUPS = List.of(
            new Group("Learn by watching", "examples run shell"),
            new Group("Measure and test collectors", "replay load compare explore"),
            new Group("Study one memory", "alloc stacks swap overlays"),
            new Group("Keep a cluster running", "up status exclude restart down node"));

    private Usage() {}

    static void addRareCommands(CommandLine line) {
        CommandLine help = new CommandLine(new HelpCommand());
        help.getCommandSpec().usageMessage().header("List what a command takes.");
        line.addSubcommand("examples", new ExamplesCommand())
                .addSubcommand("completion", new CompletionCommand())
                .addSubcommand("help", help);
        line.getHelpSectionMap().remove(UsageMessageSpec.SECTION_KEY_COMMAND_LIST_HEADING);
        line.getHelpSectionMap().put(UsageMessageSpec.SECTION_KEY_COMMAND_LIST, Usage::groupedCommands);
    }

    /** A command that is in no group comes last. */
    private static String groupedCommands(CommandLine.Help help) {
        Map<String, CommandLine.Help> rest = new LinkedHashMap<>(help.subcommands());
        StringBuilder text = new StringBuilder();
        for (Group group : GROUPS) {
            text.append(help.createHeading("%n" + group.heading + ":%n"));
            Arrays.stream(group.commands.split(" "))
                    .forEach(name -> text.append(entry(name, Objects.requireNonNull(rest.remove(name)))));
        }
        text.append(help.createHeading("%nGet help:%n"));
        rest.forEach((name, command) -> text.append(entry(name, command)));
        return text.toString();
    }

    private static String entry(String name, CommandLine.Help command) {
        UsageMessageSpec usage = command.commandSpec().usageMessage();
        return String.format(
                Locale.ROOT,
                "  %-12s%s%n",
                name,
                (usage.header().length > 0 ? usage.header() : usage.description())[0]);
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

    /** If the word is the start of exactly one known word, suggests that one, however large the edit distance. */
    private static String hint(String word, List<String> known) {
        List<String> completions =
                known.stream().filter(name -> name.startsWith(word)).toList();
        return completions.size() == 1
                ? "; did you mean " + Suggest.quote(completions.get(0)) + "?"
                : Suggest.hint(word, known);
    }
}
