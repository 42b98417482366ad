package dev.backchain.docs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.cli.shell.LineSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A command line of a page, with the lines that stand under it. */
record ShownCommand(String line, List<String> output) {
    private static final Pattern COMMAND = Pattern.compile(
            "(?:^\\s*(?:\\$ )?|[|;&(] *)(?:\\w+=\\S+ +)*(?:(?:\\S*/)?backchain|java -jar \\S*backchain\\.jar)(?= |$)");
    private static final Pattern WORD = Pattern.compile("(?:'[^']*'|\"[^\"]*\"|[^\\s'\"|;&<>()])+|\\S");
    private static final Pattern EXITS = Pattern.compile("# exits (\\d)");
    private static final String NUMBER = "\\d[\\d.,]*";

    static List<ShownCommand> allOf(Block block) {
        List<ShownCommand> commands = new ArrayList<>();
        for (String line : joined(block)) {
            if (line.startsWith("$ ")) {
                assertThat(line).as(block.place()).matches("\\$ (\\./)?backchain( .*)?");
                commands.add(new ShownCommand(line, new ArrayList<>()));
            } else if (!line.isBlank()) {
                assertThat(commands)
                        .as("%s starts with a command", block.place())
                        .isNotEmpty();
                commands.get(commands.size() - 1).output.add(line);
            }
        }
        return commands;
    }

    /** The arguments of each command in a block that is not run. */
    static List<List<String>> mentionedIn(Block block) {
        List<List<String>> commands = new ArrayList<>();
        boolean script = block.is("sh");
        for (String line : joined(block)) {
            if (script || line.startsWith("$ ") || line.startsWith("./backchain ")) {
                COMMAND.matcher(line).results().forEach(found -> commands.add(words(line.substring(found.end()))));
            }
        }
        return commands;
    }

    static boolean matches(String shown, String printed, boolean numbersVary) {
        String pattern = Arrays.stream(stable(shown, numbersVary).split("\\.\\.\\.", -1))
                .map(part -> Pattern.quote(part.strip()))
                .collect(Collectors.joining(".*"));
        return stable(printed.replaceFirst("^stdin:\\d+: ", ""), numbersVary).matches(pattern);
    }

    List<String> arguments() {
        return words(line.substring(line.indexOf("backchain") + "backchain".length()));
    }

    int status() {
        Matcher exits = EXITS.matcher(line);
        return exits.find() ? Integer.parseInt(exits.group(1)) : 0;
    }

    String typed() {
        return output.stream()
                .filter(shown -> shown.startsWith(LineSource.PROMPT))
                .map(shown -> shown.substring(LineSource.PROMPT.length()) + "\n")
                .collect(Collectors.joining());
    }

    private static List<String> joined(Block block) {
        return String.join("\n", block.lines()).replace("\\\n", " ").lines().toList();
    }

    private static String stable(String line, boolean numbersVary) {
        return line.replaceAll(numbersVary ? "\\d+([.,]\\d+)*" : NUMBER + " (ns|us|ms|s)\\b", "#")
                .replaceAll("\\s+", " ")
                .strip();
    }

    /** As a shell splits them, up to a comment, a redirection or the next command. */
    private static List<String> words(String text) {
        return WORD.matcher(text.replaceAll(" 2>", " >"))
                .results()
                .map(word -> word.group())
                .takeWhile(word -> !word.matches("#.*|[|;&<>()]"))
                .map(word -> word.replaceAll("'([^']*)'|\"([^\"]*)\"", "$1$2"))
                .toList();
    }
}
