package dev.backchain.cli;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.config.Transport;
import dev.backchain.config.Vocabulary;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.text.Durations;
import dev.backchain.text.Numbers;
import dev.backchain.text.Sizes;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that describe a cluster. A flag overrides a scenario's header, which overrides the cluster file. */
final class ClusterOptions {
    private static final int DEFAULT_NODES = 3;

    @Option(
            names = "--cluster",
            paramLabel = "FILE",
            description = "A YAML cluster file, or a ready-made one: three-local, mixed-allocators, tiny-heaps,"
                    + " lossy-network.")
    @Nullable
    String file;

    @Option(names = "--nodes", paramLabel = "N", description = "How many nodes. Default: 3.")
    @Nullable
    String nodes;

    @Option(
            names = "--transport",
            paramLabel = "NAME",
            description = "netty (default: one JVM, real sockets), sim (virtual time) or process (one JVM a node).")
    @Nullable
    String transport;

    @Option(names = "--seed", paramLabel = "S", description = "Decides every random choice. Default: 1.")
    @Nullable
    String seed;

    @Option(names = "--latency", paramLabel = "TIME", description = "Under sim, every link's delay. Default: 100us.")
    @Nullable
    String latency;

    @Option(names = "--heap", paramLabel = "SIZE", description = "The most that a node's heap may take, such as 64m.")
    @Nullable
    String heap;

    @Option(names = "--tracking", paramLabel = "NAME", description = "backlinks (default) or backchain.")
    @Nullable
    String tracking;

    @Option(
            names = "--allocator",
            paramLabel = "NAME",
            completionCandidates = AlgorithmNames.OfAllocators.class,
            description = "${COMPLETION-CANDIDATES}. The first is the default.")
    @Nullable
    String allocator;

    @Option(
            names = "--collector",
            paramLabel = "NAME",
            completionCandidates = AlgorithmNames.OfCollectors.class,
            description = "${COMPLETION-CANDIDATES}. The first is the default.")
    @Nullable
    String collector;

    @Option(
            names = "--references",
            paramLabel = "NAME",
            completionCandidates = AlgorithmNames.OfProtocols.class,
            description = "The reference protocol: ${COMPLETION-CANDIDATES}. The first is the default.")
    @Nullable
    String references;

    @Option(names = "--lease", paramLabel = "TIME", description = "For leases: how long one lasts. Default: 10m.")
    @Nullable
    String lease;

    @Option(
            names = "--marker",
            paramLabel = "NAME",
            description = "For mark-sweep: stack (default), scan, hybrid or schorr-waite.")
    @Nullable
    String marker;

    @Option(names = "--compact", description = "For mark-sweep: slide the objects together after each sweep.")
    boolean compact;

    @Option(
            names = "--count-bits",
            paramLabel = "K",
            description = "For refcount: the width of a count, which sticks once it is full.")
    @Nullable
    String countBits;

    @Option(names = "--promote", description = "For levels: lift a deeper object that is stored into a shallower one.")
    boolean promote;

    @Option(
            names = "--option",
            paramLabel = "KEY=VALUE",
            mapFallbackValue = "true",
            description = "Any option of the collector, the reference protocol or an allocator.")
    Map<String, String> options = new LinkedHashMap<>();

    @Option(
            names = "--without",
            paramLabel = "SAFEGUARD",
            split = ",",
            completionCandidates = AlgorithmNames.OfSafeguards.class,
            description = "Under sim, switch a safeguard off to see why it is there: ${COMPLETION-CANDIDATES}.")
    List<String> without = new ArrayList<>();

    @Option(names = "--no-check", description = "Leave the checker out, for timing.")
    boolean noCheck;

    ClusterConfig config() {
        return config(UnaryOperator.identity());
    }

    ClusterConfig config(UnaryOperator<ClusterConfig> header) {
        return override(header.apply(base()));
    }

    /** The cluster file, or the defaults. */
    ClusterConfig base() {
        return file == null ? ClusterConfig.of(DEFAULT_NODES) : Examples.cluster(file);
    }

    /** The collector's options that were given as flags. */
    Map<String, String> collectorOptions() {
        Map<String, String> all = new LinkedHashMap<>(options);
        if (marker != null) {
            all.put("marker", marker);
        }
        if (compact) {
            all.put("compact", "true");
        }
        if (countBits != null) {
            all.put("count-bits", countBits);
        }
        if (promote) {
            all.put("promote", "true");
        }
        return all;
    }

    /** Applies the flags that were given. */
    ClusterConfig override(ClusterConfig base) {
        Vocabulary names = ResolvedConfig.vocabulary();
        ClusterConfig config = overrideCommon(base);
        if (nodes != null) {
            config = config.withNodes((int) Numbers.parse("--nodes", nodes, 1, Limits.MAX_NODES));
        }
        if (seed != null) {
            config = config.withSeed(Numbers.parse("--seed", seed, Long.MIN_VALUE, Long.MAX_VALUE));
        }
        if (latency != null) {
            config = config.withLinks(config.links().withLatency(Durations.parse(latency)));
        }
        if (tracking != null) {
            config = config.withTracking(names.tracking(tracking));
        }
        if (allocator != null) {
            config = config.withAllocator(names.allocator(allocator));
        }
        if (references != null) {
            config = config.withReferences(names.references(references));
        }
        if (collector != null) {
            config = ResolvedConfig.withCollector(config, collector);
        }
        for (Map.Entry<String, String> option : collectorOptions().entrySet()) {
            config = config.withCollectorOption(option.getKey(), option.getValue());
        }
        return config;
    }

    /** Applies the flags that are the same in every row of a comparison. */
    ClusterConfig overrideCommon(ClusterConfig base) {
        Vocabulary names = ResolvedConfig.vocabulary();
        ClusterConfig config = base;
        if (transport != null) {
            config = config.withTransport(Transport.parse(transport));
        }
        if (latency != null && config.transport() != Transport.SIM) {
            throw new InputException("--latency needs --transport sim");
        }
        if (heap != null) {
            config = config.withHeap(Limits.checkHeap(Sizes.parse(heap)));
        }
        if (lease != null) {
            config = config.withLease(Durations.parse(lease));
        }
        for (String safeguard : without) {
            config = config.withoutSafeguard(names.safeguard(safeguard));
        }
        return noCheck ? config.withChecker(false) : config;
    }
}
