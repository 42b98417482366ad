package dev.backchain.config;

import dev.backchain.text.Bandwidths;
import dev.backchain.text.Durations;
import dev.backchain.text.Sizes;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.snakeyaml.engine.v2.api.Dump;
import org.snakeyaml.engine.v2.api.DumpSettings;
import org.snakeyaml.engine.v2.schema.CoreSchema;

/** Writes a cluster file. It uses only ASCII, so that a wrong character encoding cannot change it. */
final class ClusterWriter {
    private ClusterWriter() {}

    static String write(ClusterConfig config) {
        Map<String, Object> file =
                map("version", 1, "transport", config.transport().toString(), "seed", config.seed());
        file.put("check", config.checked());
        file.put("operation-timeout", Durations.format(config.operationTimeout()));
        file.put("silence", Durations.format(config.silence()));
        file.put("step", config.step());
        file.put("collector", config.collector());
        file.put("options", config.collectorOptions());
        file.put("references", config.references());
        file.put("lease", Durations.format(config.lease()));
        file.put("without", new ArrayList<>(config.without()));
        config.secretFile().ifPresent(path -> file.put("secret-file", path.toString()));
        config.tls().ifPresent(tls -> {
            Map<String, Object> paths =
                    map("certificate", tls.certificate(), "key", tls.key(), "trusted", tls.trusted());
            config.keyPasswordFile().ifPresent(path -> paths.put("password-file", path));
            paths.replaceAll((key, path) -> path.toString());
            file.put("tls", paths);
        });
        file.put("links", links(config.links()));
        file.putAll(heap(config.defaults()));
        boolean allDefault = config.nodes().stream()
                .allMatch(node -> node.equals(config.defaults().withId(node.id())));
        file.put(
                "nodes",
                allDefault
                        ? config.size()
                        : config.nodes().stream()
                                .map(node -> node(node, config.defaults()))
                                .toList());
        return new Dump(DumpSettings.builder()
                        .setSchema(new CoreSchema())
                        .setUseUnicodeEncoding(false)
                        .setSplitLines(false)
                        .setDereferenceAliases(true)
                        .build())
                .dumpToString(file);
    }

    private static Map<String, Object> links(Links links) {
        List<Object> overrides = new ArrayList<>();
        for (LinkOverrides.Rule rule : links.rules()) {
            Map<String, Object> override =
                    withLink(map("from", nodes(rule.from()), "to", nodes(rule.to())), rule.link());
            if (rule.bandwidth() != LinkOverrides.GENERAL_BANDWIDTH) {
                override.put("bandwidth", Bandwidths.format(rule.bandwidth()));
            }
            overrides.add(override);
        }
        Map<String, Object> all = withLink(map(), new Link(links.latency(), links.jitter(), links.loss()));
        if (links.generalBandwidth() != Links.UNLIMITED) {
            all.put("bandwidth", Bandwidths.format(links.generalBandwidth()));
        }
        all.put("overrides", overrides);
        return all;
    }

    private static Object nodes(NodeSet nodes) {
        return nodes.isSingle() ? (Object) nodes.highest() : nodes.toString();
    }

    private static Map<String, Object> withLink(Map<String, Object> settings, Link link) {
        settings.put("latency", Durations.format(link.latency()));
        settings.put("jitter", Durations.format(link.jitter()));
        settings.put("loss", link.loss());
        return settings;
    }

    private static Map<String, Object> node(NodeConfig node, NodeConfig defaults) {
        Map<String, Object> settings = map("id", node.id(), "host", node.host(), "port", node.port());
        settings.putAll(heap(node));
        heap(defaults).forEach(settings::remove);
        return settings;
    }

    private static Map<String, Object> heap(NodeConfig node) {
        String size =
                node.heapBytes().isPresent() ? Sizes.format(node.heapBytes().getAsLong()) : "auto";
        return map(
                "heap",
                size,
                "allocator",
                node.allocator(),
                "tracking",
                node.tracking(),
                "partitions",
                node.partitions());
    }

    private static Map<String, Object> map(Object... keysAndValues) {
        Map<String, Object> map = new LinkedHashMap<>();
        for (int i = 0; i < keysAndValues.length; i += 2) {
            map.put((String) keysAndValues[i], keysAndValues[i + 1]);
        }
        return map;
    }
}
