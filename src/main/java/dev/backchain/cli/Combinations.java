package dev.backchain.cli;

import dev.backchain.alloc.Allocators;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Vocabulary;
import dev.backchain.node.Collectors;
import dev.backchain.node.ReferenceProtocols;
import dev.backchain.runtime.host.ChosenPlans;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.study.compare.RunPlan;
import dev.backchain.text.Suggest;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Reads the flags that choose algorithms as {@code compare} does: as lists, which stand for all their combinations. */
final class Combinations {
    private static final String ALL = "all";

    private Combinations() {}

    /** If the flags name no collector, allocator or tracking, all collectors are compared. */
    static List<ClusterConfig> of(ClusterOptions flags, ClusterConfig common) {
        Vocabulary names = ResolvedConfig.vocabulary();
        List<String> collectors = AlgorithmNames.of(Collectors.PLANS);
        boolean variesHeap = flags.allocator != null || flags.tracking != null;
        List<ClusterConfig> configs = List.of(common);
        configs = vary(
                configs,
                flags.collector != null || variesHeap ? flags.collector : ALL,
                collectors,
                Combinations::withCollector);

        configs = vary(
                configs,
                flags.references,
                AlgorithmNames.of(ReferenceProtocols.PLANS),
                (config, name) -> config.withReferences(names.references(name)));
        configs = vary(
                configs,
                flags.allocator,
                Allocators.distinctNames(),
                (config, name) -> config.withAllocator(names.allocator(name)));
        for (Map.Entry<String, String> option : flags.collectorOptions().entrySet()) {
            configs = varyOption(configs, option.getKey().toLowerCase(Locale.ROOT), option.getValue());
        }
        return vary(
                configs,
                flags.tracking,
                List.of("backlinks", "backchain"),
                (config, name) -> config.withTracking(names.tracking(name)));
    }

    /** Reads {@code NAME} or {@code NAME:KEY=VALUE:KEY...}. */
    private static ClusterConfig withCollector(ClusterConfig base, String text) {
        String[] parts = text.split(":", -1);
        ClusterConfig config = ResolvedConfig.withCollector(base, parts[0]);
        for (int i = 1; i < parts.length; i++) {
            String[] option = parts[i].split("=", 2);
            config = config.withCollectorOption(option[0], option.length == 1 ? "true" : option[1]);
        }
        return config;
    }

    private static List<ClusterConfig> varyOption(List<ClusterConfig> configs, String key, String values) {
        if (configs.stream().noneMatch(config -> hasOption(config, key))) {
            throw new InputException("none of these algorithms has the option " + Suggest.quote(key));
        }
        return vary(
                configs,
                values,
                List.of(ALL),
                (config, value) -> hasOption(config, key) ? config.withCollectorOption(key, value) : config);
    }

    private static boolean hasOption(ClusterConfig config, String key) {
        return ChosenPlans.of(config).options().contains(key);
    }

    private static List<ClusterConfig> vary(
            List<ClusterConfig> configs,
            @Nullable String list,
            List<String> all,
            BiFunction<ClusterConfig, String, ClusterConfig> change) {
        if (list == null) {
            return configs;
        }
        List<String> choices = list.equalsIgnoreCase(ALL) ? all : List.of(list.split(",", -1));
        RunPlan.checkSize((double) configs.size() * choices.size());
        List<ClusterConfig> varied = new ArrayList<>();
        for (ClusterConfig config : configs) {
            choices.forEach(choice -> varied.add(change.apply(config, choice.strip())));
        }
        return varied;
    }
}
