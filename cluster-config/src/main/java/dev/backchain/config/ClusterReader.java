package dev.backchain.config;

import dev.backchain.text.Durations;
import dev.backchain.text.Numbers;
import dev.backchain.text.Sizes;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;

/** Turns the parsed YAML of a cluster file into a {@link ClusterConfig}. */
final class ClusterReader {
    private static final List<String> KEYS = List.of(
            "version",
            "nodes",
            "transport",
            "seed",
            "heap",
            "allocator",
            "tracking",
            "partitions",
            "collector",
            "options",
            "references",
            "lease",
            "without",
            "check",
            "links",
            "operation-timeout",
            "silence",
            "step",
            "secret-file",
            "tls");
    private static final List<String> NODE_KEYS =
            List.of("id", "host", "port", "heap", "allocator", "tracking", "partitions");
    private static final int DEFAULT_NODES = 3;
    private static final int MAX_OPTIONS = 256;

    private final Path folder;
    private final Vocabulary vocabulary;

    private ClusterReader(Path folder, Vocabulary vocabulary) {
        this.folder = folder;
        this.vocabulary = vocabulary;
    }

    static ClusterConfig read(TextInput input, Path folder, Vocabulary vocabulary) {
        return new ClusterReader(folder, vocabulary).cluster(YamlParser.parse(input));
    }

    private ClusterConfig cluster(Yaml root) {
        // Check the version first. A later version may have other keys, and complaining about those would mislead.
        Yaml version = root.map("a cluster file").get("version");
        if (version != null && !version.as("version", text -> text.equals("1"))) {
            throw version.error("this Backchain reads only cluster files of version 1");
        }
        Map<String, Yaml> keys = root.map("a cluster file", KEYS);
        ClusterConfig config = ClusterConfig.of(DEFAULT_NODES);
        for (Map.Entry<String, Yaml> entry : keys.entrySet()) {
            config = applySetting(config, entry.getKey(), entry.getValue());
        }
        // Nodes come after the other settings, which they inherit. Links come last, because they need the number of
        // nodes.
        Yaml nodes = keys.get("nodes");
        config = nodes == null ? config : nodes(config, nodes);
        Yaml links = keys.get("links");
        return links == null ? config : config.withLinks(LinksReader.read(links, config.size()));
    }

    private ClusterConfig applySetting(ClusterConfig config, String key, Yaml value) {
        return switch (key) {
            case "transport" -> config.withTransport(value.as(key, Transport::parse));
            case "seed" -> config.withSeed(number(key, value, Long.MIN_VALUE, Long.MAX_VALUE));
            case "heap", "allocator", "tracking", "partitions" ->
                config.withEveryNode(node -> applyNodeSetting(node, key, value));
            case "collector" -> config.withCollector(value.as(key, vocabulary::collector));
            case "options" -> options(config, value);
            case "references" -> config.withReferences(value.as(key, vocabulary::references));
            case "lease" -> value.as(key, text -> config.withLease(Durations.parse(text)));
            case "without" -> without(config, value);
            case "check" -> config.withChecker(value.as(key, ClusterReader::parseBoolean));
            case "operation-timeout" -> value.as(key, text -> config.withOperationTimeout(Durations.parse(text)));
            case "silence" -> value.as(key, text -> config.withSilence(Durations.parse(text)));
            case "step" -> value.as(key, text -> config.withStep((int) Numbers.parse(key, text, 1, Limits.MAX_STEP)));
            case "secret-file" -> config.withSecretFile(value.as(key, this::path));
            case "tls" -> tls(config, value);
            default -> config;
        };
    }

    private NodeConfig applyNodeSetting(NodeConfig node, String key, Yaml value) {
        return switch (key) {
            case "host" -> value.as(key, node::withHost);
            case "port" -> node.withPort((int) number(key, value, 0, NodeConfig.MAX_PORT));
            case "heap" ->
                value.as(
                        key,
                        text -> text.equalsIgnoreCase("auto")
                                ? node.withHeapBytes(OptionalLong.empty())
                                : node.withHeap(Sizes.parse(text)));
            case "allocator" -> node.withAllocator(value.as(key, vocabulary::allocator));
            case "tracking" -> node.withTracking(value.as(key, vocabulary::tracking));
            case "partitions" -> {
                List<Long> sizes = value.list(key).stream()
                        .map(size -> size.as("a partition", Sizes::parse))
                        .toList();
                yield value.atThisLine(() -> node.withPartitions(sizes));
            }
            default -> node;
        };
    }

    private ClusterConfig nodes(ClusterConfig base, Yaml value) {
        if (value.text() != null) {
            return base.withNodes((int) number("nodes", value, 1, Limits.MAX_NODES));
        }
        List<Yaml> items = value.list("nodes");
        ClusterConfig config = value.atThisLine(() -> base.withNodes(items.size()));
        List<NodeConfig> earlier = new ArrayList<>();
        for (Yaml item : items) {
            Map<String, Yaml> keys = item.map("a node", NODE_KEYS);
            Yaml id = keys.get("id");
            NodeConfig node = config.node(id == null ? earlier.size() + 1 : (int) number("id", id, 1, items.size()));
            for (Map.Entry<String, Yaml> entry : keys.entrySet()) {
                node = applyNodeSetting(node, entry.getKey(), entry.getValue());
            }
            checkUnique(node, earlier, keys.getOrDefault("id", item), keys.getOrDefault("port", item));
            if (!node.isLoopback() && config.tls().isEmpty()) {
                throw keys.getOrDefault("host", item)
                        .error(
                                Suggest.quote(node.host())
                                        + " is not a loopback address, so the cluster needs 'tls' with certificate, key and trusted");
            }
            earlier.add(node);
            config = config.withNode(node);
        }
        return config;
    }

    private static void checkUnique(NodeConfig node, List<NodeConfig> earlier, Yaml id, Yaml port) {
        for (NodeConfig other : earlier) {
            if (other.id() == node.id()) {
                throw id.error("node " + node.id() + " is listed twice");
            }
            if (node.port() != 0 && other.port() == node.port() && Hosts.overlap(node.host(), other.host())) {
                throw port.error("nodes " + other.id() + " and " + node.id() + " both use port " + node.port() + " on "
                        + node.host());
            }
        }
    }

    private static ClusterConfig options(ClusterConfig base, Yaml value) {
        Map<String, Yaml> options = value.map("options");
        if (options.size() > MAX_OPTIONS) {
            throw value.error("there are more than " + MAX_OPTIONS + " options");
        }
        ClusterConfig config = base;
        for (Map.Entry<String, Yaml> option : options.entrySet()) {
            ClusterConfig before = config;
            config = option.getValue().as("an option", text -> before.withCollectorOption(option.getKey(), text));
        }
        return config;
    }

    private ClusterConfig without(ClusterConfig base, Yaml value) {
        ClusterConfig config = base;
        for (Yaml item : value.list("without")) {
            config = config.withoutSafeguard(item.as("a safeguard", vocabulary::safeguard));
        }
        return config;
    }

    private ClusterConfig tls(ClusterConfig base, Yaml value) {
        Map<String, Yaml> keys = value.map("tls", List.of("certificate", "key", "trusted", "password-file"));
        ClusterConfig config = base.withTls(new Tls(
                required(value, keys, "certificate").as("certificate", this::path),
                required(value, keys, "key").as("key", this::path),
                required(value, keys, "trusted").as("trusted", this::path)));
        Yaml password = keys.get("password-file");
        return password == null ? config : config.withKeyPasswordFile(password.as("password-file", this::path));
    }

    private Path path(String text) {
        try {
            return folder.resolve(text);
        } catch (InvalidPathException e) {
            throw new InputException(Suggest.quote(text) + " is not a path here: " + e.getReason());
        }
    }

    static Yaml required(Yaml mapping, Map<String, Yaml> keys, String key) {
        Yaml value = keys.get(key);
        if (value == null) {
            throw mapping.error("the key '" + key + "' is missing");
        }
        return value;
    }

    private static long number(String what, Yaml value, long min, long max) {
        return value.as(what, text -> Numbers.parse(what, text, min, max));
    }

    private static boolean parseBoolean(String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "true", "yes", "on" -> true;
            case "false", "no", "off" -> false;
            default -> throw new InputException("expected true or false, not " + Suggest.quote(text));
        };
    }
}
