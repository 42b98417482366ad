package dev.backchain.junit;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.ClusterFile;
import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.config.Transport;
import dev.backchain.config.Vocabulary;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.text.Durations;
import dev.backchain.text.Numbers;
import dev.backchain.text.Sizes;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;

/** Turns an annotation and the {@code backchain.*} properties into a configuration. */
record Settings(Function<String, Optional<String>> properties) {
    static final ClusterConfig DEFAULTS = ClusterConfig.of(3);

    private static final String SEED = "backchain.seed";
    private static final String TRANSPORT = "backchain.transport";
    private static final int MOST_NAME_CHARS = 60;

    static Settings ofSystem() {
        return new Settings(key -> Optional.ofNullable(System.getProperty(key)));
    }

    /** The sentence that tells how to run a test again as it ran. */
    static String describe(ClusterConfig config) {
        return "seed " + config.seed() + ", nodes " + config.size() + ", transport " + config.transport()
                + ", collector " + config.collector() + "; repeat with -D" + SEED + "=" + config.seed() + " -D"
                + TRANSPORT + "=" + config.transport();
    }

    ClusterConfig config(WithCluster wanted, Class<?> test) {
        Vocabulary names = ResolvedConfig.vocabulary();
        ClusterConfig config = wanted.file().isEmpty() ? DEFAULTS : read(wanted.file(), test, names);
        if (wanted.nodes() != 0) {
            config = config.withNodes(wanted.nodes());
        }
        if (!wanted.transport().isEmpty()) {
            config = config.withTransport(Transport.parse(wanted.transport()));
        }
        if (!wanted.heap().isEmpty()) {
            config = config.withHeap(Limits.checkHeap(Sizes.parse(wanted.heap())));
        }
        if (!wanted.collector().isEmpty()) {
            config = config.withCollector(names.collector(wanted.collector()));
        }
        if (!wanted.references().isEmpty()) {
            config = config.withReferences(names.references(wanted.references()));
        }
        if (!wanted.lease().isEmpty()) {
            config = config.withLease(Durations.parse(wanted.lease()));
        }
        if (!wanted.allocator().isEmpty()) {
            config = config.withAllocator(names.allocator(wanted.allocator()));
        }
        if (wanted.seed() != WithCluster.DEFAULT_SEED) {
            config = config.withSeed(wanted.seed());
        }
        return override(wanted.check() ? config : config.withChecker(false));
    }

    ClusterConfig override(ClusterConfig config) {
        long seed = property(SEED)
                .map(text -> Numbers.parse(SEED, text, Long.MIN_VALUE, Long.MAX_VALUE))
                .orElse(config.seed());
        return config.withSeed(seed)
                .withTransport(property(TRANSPORT).map(Transport::parse).orElse(config.transport()));
    }

    /** The hash of {@code identity} keeps tests of the same name apart. */
    Path reportFile(String name, String identity) {
        String plain = name.replaceAll("[^A-Za-z0-9._-]+", "_");
        return Path.of(property("backchain.reports").orElse("target/backchain-reports"))
                .resolve(plain.substring(0, Math.min(plain.length(), MOST_NAME_CHARS)) + "-"
                        + Integer.toHexString(identity.hashCode()) + ".html")
                .toAbsolutePath();
    }

    private Optional<String> property(String key) {
        return properties.apply(key).map(String::strip).filter(value -> !value.isEmpty());
    }

    private static ClusterConfig read(String file, Class<?> test, Vocabulary names) {
        if (Files.exists(Path.of(file))) {
            return ClusterFile.read(Path.of(file), names);
        }
        try (InputStream resource = test.getResourceAsStream(file.startsWith("/") ? file : "/" + file)) {
            if (resource != null) {
                return ClusterFile.parse(file, new String(resource.readAllBytes(), StandardCharsets.UTF_8), names);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        if (!ClusterFile.readyMadeNames().contains(file)) {
            throw new InputException(file + ": no such file or resource; the ready-made clusters are "
                    + String.join(", ", ClusterFile.readyMadeNames()));
        }
        return ClusterFile.readyMade(file, names);
    }
}
