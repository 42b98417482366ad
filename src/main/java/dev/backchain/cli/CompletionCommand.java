package dev.backchain.cli;

import dev.backchain.alloc.Allocators;
import dev.backchain.node.Collectors;
import dev.backchain.node.ReferenceProtocols;
import java.util.List;
import java.util.Map;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Spec;

/** {@code backchain completion}. */
@Command(
        name = "completion",
        mixinStandardHelpOptions = true,
        description = {"Print a completion script for bash or zsh.", "Load it with: source <(backchain completion)"})
final class CompletionCommand implements Runnable {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Override
    public void run() {
        Map<String, List<String>> values = Map.of(
                "--transport", List.of("netty", "sim", "process"),
                "--tracking", List.of("backlinks", "backchain"),
                "--references", AlgorithmNames.of(ReferenceProtocols.PLANS),
                "--allocator", AlgorithmNames.of(Allocators.PLANS),
                "--collector", AlgorithmNames.of(Collectors.PLANS));
        CommandLine all = Main.commandLine("");
        for (CommandLine command : all.getSubcommands().values()) {
            values.forEach((flag, names) -> addCandidates(command.getCommandSpec(), flag, names));
        }
        spec.commandLine().getOut().print(AutoComplete.bash("backchain", all));
    }

    /** Gives a flag its possible values, under a label of its own. */
    private static void addCandidates(CommandSpec command, String flag, List<String> names) {
        OptionSpec option = command.findOption(flag);
        if (option != null && option.group() == null) {
            command.remove(option);
            // The script keeps the values in a variable that is named after the label, so labels must differ.
            String label = flag.substring("--".length());
            command.addOption(option.toBuilder()
                    .paramLabel(label)
                    .completionCandidates(names)
                    .build());
        }
    }
}
