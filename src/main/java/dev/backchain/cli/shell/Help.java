package dev.backchain.cli.shell;

import dev.backchain.text.Suggest;
import dev.backchain.workload.scenario.ScenarioParser;
import dev.backchain.workload.scenario.Syntax;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What {@code help} prints. */
final class Help {
    /** The shell's own words, which are no statements. */
    static final List<String> COMMANDS = List.of("help", "save", "quit", "exit");

    private static final int USAGE_WIDTH = 30;

    private Help() {}

    static List<String> topics() {
        return List.copyOf(entries().keySet());
    }

    /** An empty topic asks for all. */
    static String on(String topic) {
        Map<String, String> entries = entries();
        if (!Syntax.adviceOn(topic).isEmpty()) {
            return Syntax.adviceOn(topic);
        }
        if (!topic.isEmpty()) {
            return String.valueOf(entries.get(Suggest.choose("topic", topic, entries.keySet())));
        }
        List<String> lines = new ArrayList<>(entries.values());
        lines.add("");
        lines.add("N is a node's number; a and b are labels of your choice. Tab completes; Ctrl-C interrupts.");
        lines.add("Try, a line each:  1: new a    set a.0 a    why a    drop a    settle");
        return String.join("\n", lines);
    }

    private static Map<String, String> entries() {
        Map<String, String> entries = new LinkedHashMap<>();
        for (Syntax syntax : Syntax.values()) {
            entries.put(syntax.keyword(), entry(syntax.usage(), syntax.meaning()));
        }
        entries.put(
                "header",
                entry(
                        "nodes 2, transport sim, ...",
                        "Before the first statement, a header line sets the cluster up:\n" + " ".repeat(USAGE_WIDTH)
                                + String.join(", ", ScenarioParser.headers()) + "."));
        entries.put("save", entry("save [--force] FILE", "Write what was typed as a scenario."));
        entries.put("help", entry("help [WORD]", "Explain all statements, or one."));
        entries.put("quit", entry("quit, exit, Ctrl-D", "Heal, settle, hear the checker, and leave."));
        return entries;
    }

    private static String entry(String usage, String meaning) {
        return usage.length() < USAGE_WIDTH
                ? usage + " ".repeat(USAGE_WIDTH - usage.length()) + meaning
                : usage + "\n" + " ".repeat(USAGE_WIDTH) + meaning;
    }
}
