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
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Turns an annotation and the {@code backchain.*} properties into a configuration. */
record Settings(Function<String, Optional<String>> properties) {
    static final ClusterConfig DEFAULTS = ClusterConfig.of(3);

    static final String FAULTS = "backchain.faults";

    private static final String SEED = "backchain.seed";
    private static final String TRANSPORT = "backchain.transport";
    private static final int MAX_NAME_CHARS = 60;

    static Settings ofSystem() {
        return new Settings(key -> Optional.ofNullable(System.getProperty(key)));
    }

    /** Says how the test was configured, and how to run it again. {@code ownThreads} are those that it did not spawn. */
    static String describe(ClusterConfig config, List<String> ownThreads) {
        String settings = "seed " + config.seed() + ", nodes " + config.size() + ", transport " + config.transport();
        String flags = "-D" + SEED + "=" + config.seed() + " -D" + TRANSPORT + "=" + config.transport();
        if (config.transport() != Transport.SIM) {
            return settings + "; run it again with " + flags + ". Timing differs from run to run, except under sim";
        }
        return ownThreads.isEmpty()
                ? settings + "; repeat with " + flags
                : settings
                        + "; the seed does not decide this run, because the test used threads of its own or futures ("
                        + String.join(", ", ownThreads) + "). Start threads with Cluster.spawn";
    }

    Optional<Long> seed() {
        return property(SEED).map(text -> Numbers.parse(SEED, text, Long.MIN_VALUE, Long.MAX_VALUE));
    }

    /** The faults for an {@link Explore} test, in place of those that its seed would choose. */
    Optional<Path> faultsFile() {
        return property(FAULTS).map(Path::of);
    }

    ClusterConfig config(WithCluster annotation, Class<?> test) {
        Vocabulary names = ResolvedConfig.vocabulary();
        ClusterConfig config = annotation.file().isEmpty() ? DEFAULTS : read(annotation.file(), test, names);
        if (annotation.nodes() != 0) {
            config = config.withNodes(annotation.nodes());
        }
        if (!annotation.transport().isEmpty()) {
            config = config.withTransport(Transport.parse(annotation.transport()));
        }
        if (!annotation.heap().isEmpty()) {
            config = config.withHeap(Limits.checkHeap(Sizes.parse(annotation.heap())));
        }
        if (!annotation.collector().isEmpty()) {
            config = config.withCollector(names.collector(annotation.collector()));
        }
        if (!annotation.references().isEmpty()) {
            config = config.withReferences(names.references(annotation.references()));
        }
        if (!annotation.lease().isEmpty()) {
            config = config.withLease(Durations.parse(annotation.lease()));
        }
        if (!annotation.allocator().isEmpty()) {
            config = config.withAllocator(names.allocator(annotation.allocator()));
        }
        if (annotation.seed() != WithCluster.DEFAULT_SEED) {
            config = config.withSeed(annotation.seed());
        }
        return override(annotation.check() ? config : config.withChecker(false));
    }

    ClusterConfig override(ClusterConfig config) {
        return config.withSeed(seed().orElse(config.seed()))
                .withTransport(property(TRANSPORT).map(Transport::parse).orElse(config.transport()));
    }

    /** The hash of {@code identity} keeps tests of the same name apart. */
    Path reportFile(String name, String identity) {
        String plain = name.replaceAll("[^A-Za-z0-9._-]+", "_");
        return Path.of(property("backchain.reports").orElse("target/backchain-reports"))
                .resolve(plain.substring(0, Math.min(plain.length(), MAX_NAME_CHARS)) + "-"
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
