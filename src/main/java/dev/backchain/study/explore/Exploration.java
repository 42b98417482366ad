package dev.backchain.study.explore;

import dev.backchain.alloc.Allocators;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Transport;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.references.ReferencePlan;
import dev.backchain.runtime.host.ChosenPlans;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.workload.scenario.Scenario;
import dev.backchain.workload.scenario.ScenarioWorkload;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * Turns a seed into a cluster and a program, and plays it.
 *
 * @param cluster a cluster to use as it is; without one, each seed makes up its own
 * @param scenario the program; without one, each seed makes up its own
 * @param faultKinds the faults to add to that scenario
 * @param flags applies the user's flags, which override everything else
 */
public record Exploration(
        Optional<ClusterConfig> cluster,
        Optional<Scenario> scenario,
        Set<FaultKind> faultKinds,
        UnaryOperator<ClusterConfig> flags)
        implements SeededRuns {
    private static final List<Integer> SIZES = List.of(1, 2, 2, 3, 3, 3, 3, 4, 4, 5);
    private static final List<Integer> STEPS = List.of(1, 1, 2, 4, 16, 1024);
    private static final String RANKS = "ranks";
    private static final String GAP_BITS = "gap-bits";
    private static final int MAX_NODES = 40;
    private static final int TIMEOUTS_PER_SILENCE = 5;

    /** Random programs on random clusters. */
    public static Exploration of(UnaryOperator<ClusterConfig> flags) {
        return new Exploration(Optional.empty(), Optional.empty(), Set.of(), flags);
    }

    @Override
    public Outcome run(long seed) {
        RandomChoices random = new RandomChoices(seed);
        ClusterConfig config = configure(random).withSeed(seed);
        if (scenario.isEmpty()) {
            return Trial.run(config, new Mutator(random, config), true);
        }
        new ScenarioWorkload(scenario.get()).plan(config);
        return Trial.run(
                config,
                Script.of(ScenarioVariation.of(scenario.get().sizedFor(config.size()), random, config, faultKinds)),
                !faultKinds.isEmpty());
    }

    @Override
    public Counterexample shrink(long seed, Outcome failure) {
        return new Counterexample(seed, failure, Shrinker.shrink(failure), cluster.isPresent());
    }

    private ClusterConfig configure(RandomChoices random) {
        ClusterConfig config = cluster.orElseGet(() -> randomCluster(random));
        if (cluster.isEmpty()) {
            config = adaptToCollector(config, random);
        }
        if (scenario.isPresent()) {
            config = scenario.get().configure(config);
        }
        return checkExplorable(flags.apply(config.withTransport(Transport.SIM)));
    }

    static ClusterConfig checkExplorable(ClusterConfig config) {
        if (config.transport() != Transport.SIM || !config.checked()) {
            throw new InputException("explore always uses the sim transport and the checker");
        }
        return config;
    }

    /**
     * Adapts a made-up cluster to the collector. Settings that the user has chosen are left alone, and are refused
     * later if they cannot work.
     */
    private ClusterConfig adaptToCollector(ClusterConfig invented, RandomChoices random) {
        ClusterConfig chosen = flags.apply(scenario.map(given -> given.configure(invented))
                .orElse(invented)
                .withTransport(Transport.SIM));
        CollectorPlan plan = ResolvedConfig.collector(chosen.collector());
        ClusterConfig config = plan.copies() ? invented.withAllocator(Allocators.DEFAULT) : invented;
        if (plan.options().contains(GAP_BITS) && scenario.isEmpty() && random.percent(30)) {
            // With 1 or 3 bits the gaps between ranks are soon used up. With 59 bits the ranks themselves are.
            config = config.withCollectorOption(GAP_BITS, random.among(List.of("1", "3", "59")));
        }
        if (plan.options().contains(RANKS) && scenario.isEmpty() && random.percent(10)) {
            config = config.withCollectorOption(RANKS, "false");
        }
        if (ChosenPlans.of(chosen).references().promise() == ReferencePlan.Promise.AFTER_A_LEASE
                && scenario.isEmpty()
                && random.percent(50)) {
            // Make the lease short enough to expire during the run.
            config = config.withLease(config.silence().multipliedBy(4L << random.below(4)));
        }
        try {
            plan.check(chosen.collectorOptions(), config.size());
            return config;
        } catch (IllegalArgumentException refused) {
            return config.withNodes(1);
        }
    }

    private ClusterConfig randomCluster(RandomChoices random) {
        ClusterConfig config = ClusterConfig.of(scenario.isPresent() ? 3 : size(random))
                .withAllocator(
                        random.percent(40)
                                ? Allocators.DEFAULT
                                : random.among(Allocators.PLANS.builtIn()).name())
                .withTracking(random.percent(50) ? "backlinks" : "backchain")
                .withStep(random.among(STEPS));
        if (scenario.isPresent()) {
            return config;
        }
        // The silence timeout is shorter than the slowest links, so that running nodes are sometimes taken for silent.
        Duration silence = Duration.ofMillis(random.among(List.of(5, 20, 200)));
        config = config.withSilence(silence)
                .withOperationTimeout(
                        random.percent(5) ? silence.dividedBy(2) : silence.multipliedBy(TIMEOUTS_PER_SILENCE));
        // Some seeds get a heap that a few objects fill, and some get one that the large objects of FullHeapPatterns
        // fill.
        int heap = random.below(100);
        return heap < 20
                ? config.withHeap(random.between(4, 16) * 128L)
                : heap < 32 ? config.withHeap(random.between(2, 8) * FullHeapPatterns.LARGEST_HEAP_BYTES / 8) : config;
    }

    /** Mostly small, because a run's cost grows with the square of its nodes. */
    private static int size(RandomChoices random) {
        int draw = random.below(200);
        return draw == 0 ? random.between(13, MAX_NODES) : draw < 6 ? random.between(6, 12) : random.among(SIZES);
    }
}
