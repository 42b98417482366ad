package dev.backchain.config;

import dev.backchain.text.Durations;
import dev.backchain.text.Sizes;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** Writes a cluster file, in plain ASCII so that no encoding can change it on its way. */
final class ClusterWriter {
    private ClusterWriter() {}

    static String write(ClusterConfig config) {
        List<String> lines = new ArrayList<>();
        lines.add("version: 1");
        lines.add("transport: " + config.transport());
        lines.add("seed: " + config.seed());
        lines.add("check: " + config.checked());
        lines.add("operation-timeout: " + Durations.format(config.operationTimeout()));
        lines.add("silence: " + Durations.format(config.silence()));
        lines.add("step: " + config.step());
        addCollector(lines, config);
        addSecurity(lines, config);
        addLinks(lines, config.links());
        lines.addAll(heapSettings(config.defaults()));
        addNodes(lines, config);
        return String.join("\n", lines) + "\n";
    }

    private static void addCollector(List<String> lines, ClusterConfig config) {
        lines.add("collector: " + quoted(config.collector()));
        if (!config.collectorOptions().isEmpty()) {
            lines.add("options:");
            config.collectorOptions().forEach((key, value) -> lines.add("  " + quoted(key) + ": " + quoted(value)));
        }
        if (!config.without().isEmpty()) {
            lines.add("without: "
                    + config.without().stream().map(ClusterWriter::quoted).toList());
        }
    }

    private static void addSecurity(List<String> lines, ClusterConfig config) {
        config.secretFile().ifPresent(file -> lines.add("secret-file: " + quoted(file.toString())));
        config.tls().ifPresent(tls -> {
            lines.add("tls:");
            lines.add("  certificate: " + quoted(tls.certificate().toString()));
            lines.add("  key: " + quoted(tls.key().toString()));
            lines.add("  trusted: " + quoted(tls.trusted().toString()));
        });
    }

    private static void addLinks(List<String> lines, Links links) {
        lines.add("links:");
        for (String setting : linkSettings(new Link(links.latency(), links.jitter(), links.loss()))) {
            lines.add("  " + setting);
        }
        if (!links.overrides().isEmpty()) {
            lines.add("  overrides:");
        }
        for (Map.Entry<Integer, Link> entry : links.overrides().entrySet()) {
            lines.add("    - {from: " + Links.from(entry.getKey()) + ", to: " + Links.to(entry.getKey()) + ", "
                    + String.join(", ", linkSettings(entry.getValue())) + "}");
        }
    }

    private static List<String> linkSettings(Link link) {
        return List.of(
                "latency: " + Durations.format(link.latency()),
                "jitter: " + Durations.format(link.jitter()),
                "loss: " + BigDecimal.valueOf(link.loss()));
    }

    private static void addNodes(List<String> lines, ClusterConfig config) {
        if (config.nodes().stream()
                .allMatch(node -> node.equals(config.defaults().withId(node.id())))) {
            lines.add("nodes: " + config.size());
            return;
        }
        lines.add("nodes:");
        List<String> inherited = heapSettings(config.defaults());
        for (NodeConfig node : config.nodes()) {
            List<String> settings = new ArrayList<>(
                    List.of("id: " + node.id(), "host: " + quoted(node.host()), "port: " + node.port()));
            settings.addAll(heapSettings(node));
            settings.removeAll(inherited);
            lines.add("  - {" + String.join(", ", settings) + "}");
        }
    }

    private static List<String> heapSettings(NodeConfig node) {
        return List.of(
                "heap: "
                        + (node.heapBytes().isPresent()
                                ? Sizes.format(node.heapBytes().getAsLong())
                                : "auto"),
                "allocator: " + quoted(node.allocator()),
                "tracking: " + quoted(node.tracking()),
                "partitions: " + node.partitions());
    }

    private static String quoted(String text) {
        StringBuilder quoted = new StringBuilder("\"");
        text.codePoints().forEach(next -> {
            if (next == '"' || next == '\\') {
                quoted.append('\\').append((char) next);
            } else if (next < ' ' || next > '~') {
                quoted.append("\\U").append(HexFormat.of().toHexDigits(next));
            } else {
                quoted.append((char) next);
            }
        });
        return quoted.append('"').toString();
    }
}
