package dev.backchain.cli.shell;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.NodeConfig;
import dev.backchain.text.Durations;
import dev.backchain.text.Sizes;
import dev.backchain.view.report.OutputFile;
import dev.backchain.workload.scenario.ExpectedResult;
import dev.backchain.workload.scenario.Line;
import dev.backchain.workload.scenario.Statement;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;

/**
 * Records what was typed as a scenario that passes. A statement that failed is kept only for its effect, without its
 * expectation.
 */
final class Transcript {
    private final List<String> lines = new ArrayList<>();

    void add(String typed) {
        lines.add(typed);
    }

    int size() {
        return lines.size();
    }

    /** Replaces the lines from that index on with the text that was typed for them, such as a loop. */
    void replaceFrom(int index, List<String> typed) {
        lines.subList(index, lines.size()).clear();
        lines.addAll(typed);
    }

    void addWithoutEffect(Line line, String why) {
        lines.add("# " + line.text() + "  # " + why.lines().findFirst().orElse(""));
    }

    /** An operation that has failed or was interrupted may still take effect. */
    void addPossiblyEffective(String prefix, Line line) {
        lines.add(prefix + " " + withoutExpectation(line.statement(), line.text()));
    }

    void addFalseExpectation(Line line, String why) {
        addWithoutEffect(line, why);
        if (ExpectedResult.hasEffect(line.statement())) {
            addPossiblyEffective("try", line);
        }
    }

    /** Writes the scenario. Returns a warning if a header cannot describe this cluster fully. */
    List<String> save(Path file, ClusterConfig config, boolean force) {
        OutputFile.check("save", file, List.of());
        List<String> warnings = fitsHeader(config)
                ? List.of()
                : List.of(
                        "A header cannot hold this cluster's links, partitions or unlike nodes; run with its --cluster.");
        List<String> all = new ArrayList<>();
        warnings.forEach(warning -> all.add("# " + warning));
        all.addAll(header(config));
        all.add("");
        all.addAll(lines);
        try {
            Path folder = file.toAbsolutePath().getParent();
            if (folder != null && !Files.isDirectory(folder)) {
                Files.createDirectories(folder);
            }
            if (force) {
                Files.write(file, all);
            } else {
                Files.write(file, all, StandardOpenOption.CREATE_NEW);
            }
        } catch (FileAlreadyExistsException e) {
            throw new InputException(file + " exists; 'save --force " + file + "' replaces it");
        } catch (IOException e) {
            throw new InputException("save cannot write " + file + ": " + e.getMessage());
        }
        return warnings;
    }

    private static String withoutExpectation(Statement statement, String text) {
        if (statement instanceof Statement.ExpectError it) {
            return withoutExpectation(it.statement(), text.split(" +", 4)[3]);
        } else if (statement instanceof Statement.Attempt it) {
            return withoutExpectation(it.statement(), text.split(" +", 2)[1]);
        }
        return ExpectedResult.strip(statement, text);
    }

    private static boolean fitsHeader(ClusterConfig config) {
        NodeConfig first = config.node(1);
        return config.links()
                        .equals(ClusterConfig.of(1)
                                .links()
                                .withLatency(config.links().latency()))
                && config.nodes().stream()
                        .allMatch(node -> node.heapBytes().equals(first.heapBytes())
                                && node.allocator().equals(first.allocator())
                                && node.tracking().equals(first.tracking())
                                && node.partitions().equals(NodeConfig.of(1).partitions()));
    }

    private static List<String> header(ClusterConfig config) {
        List<String> header = new ArrayList<>(List.of("nodes " + config.size(), "transport " + config.transport()));
        List<String> unusual = settings(config);
        unusual.removeAll(settings(ClusterConfig.of(1)));
        header.addAll(unusual);
        return header;
    }

    private static List<String> settings(ClusterConfig config) {
        NodeConfig node = config.node(1);
        List<String> settings = new ArrayList<>(List.of(
                "seed " + config.seed(),
                "latency " + Durations.format(config.links().latency()),
                "collector " + config.collector(),
                "references " + config.references(),
                "lease " + Durations.format(config.lease()),
                "allocator " + node.allocator(),
                "tracking " + node.tracking(),
                "step " + config.step(),
                "silence " + Durations.format(config.silence()),
                "operation-timeout " + Durations.format(config.operationTimeout())));
        node.heapBytes().ifPresent(bytes -> settings.add("heap " + Sizes.format(bytes)));
        config.collectorOptions().forEach((key, value) -> settings.add("option " + key + " " + value));
        config.without().forEach(safeguard -> settings.add("without " + safeguard));
        return settings;
    }
}
