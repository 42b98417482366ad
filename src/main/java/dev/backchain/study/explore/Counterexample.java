package dev.backchain.study.explore;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.NodeConfig;
import dev.backchain.text.Durations;
import dev.backchain.text.Sizes;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** A failing run, and a shrunk run that fails in the same way. */
public record Counterexample(long seed, Outcome found, Outcome shrunk, boolean spellsOutDefaults) {
    static final long DEFAULT_HEAP_BYTES = 64 << 20;

    /** A scenario that replays the shrunk run exactly. If the run used a cluster file, the replay needs it too. */
    public String scenario() {
        ClusterConfig config = shrunk.config();
        ClusterConfig defaults = ClusterConfig.of(1);
        List<String> lines = new ArrayList<>();
        shrunk.message().lines().forEach(line -> lines.add("# " + line));
        lines.add("nodes " + config.size());
        lines.add("transport sim");
        lines.add("seed " + config.seed());
        if (config.links().equals(config.links().withLatency(config.links().latency()))) {
            addIfChanged(
                    lines,
                    "latency",
                    Durations.format(config.links().latency()),
                    Durations.format(defaults.links().latency()));
        }
        config.without().forEach(safeguard -> lines.add("without " + safeguard));
        addIfChanged(lines, "collector", config.collector(), defaults.collector());
        config.collectorOptions().forEach((key, value) -> lines.add("option " + key + " " + value));
        addIfChanged(lines, "references", config.references(), defaults.references());
        addIfChanged(lines, "lease", Durations.format(config.lease()), Durations.format(defaults.lease()));
        addIfShared(lines, "allocator", NodeConfig::allocator);
        addIfShared(lines, "tracking", NodeConfig::tracking);
        addIfShared(lines, "heap", node -> Sizes.format(node.heapBytes().orElse(DEFAULT_HEAP_BYTES)));
        addIfChanged(lines, "step", Integer.toString(config.step()), Integer.toString(defaults.step()));
        addIfChanged(lines, "silence", Durations.format(config.silence()), Durations.format(defaults.silence()));
        addIfChanged(
                lines,
                "operation-timeout",
                Durations.format(config.operationTimeout()),
                Durations.format(defaults.operationTimeout()));
        lines.addAll(shrunk.statements());
        return String.join("\n", lines) + "\n";
    }

    private void addIfShared(List<String> lines, String header, Function<NodeConfig, String> setting) {
        List<String> values =
                shrunk.config().nodes().stream().map(setting).distinct().toList();
        if (values.size() == 1) {
            addIfChanged(lines, header, values.get(0), setting.apply(NodeConfig.of(1)));
        }
    }

    private void addIfChanged(List<String> lines, String header, String value, String defaults) {
        // A cluster file may have said otherwise, and then even the default has to be spelt out.
        if (spellsOutDefaults || !value.equals(defaults)) {
            lines.add(header + " " + value);
        }
    }
}
