package dev.backchain.study.explore;

import dev.backchain.alloc.Allocators;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Transport;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.workload.scenario.Scenario;
import dev.backchain.workload.scenario.ScenarioWorkload;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * What each seed stands for.
 *
 * @param cluster a cluster to use as it is; without one, each seed makes up its own
 * @param scenario the program; without one, each seed makes up its own
 * @param sabotage the faults to add to that scenario
 * @param flags what the user has fixed, over all that
 */
public record Exploration(
        Optional<ClusterConfig> cluster,
        Optional<Scenario> scenario,
        Set<FaultKind> sabotage,
        UnaryOperator<ClusterConfig> flags) {
    private static final List<Integer> SIZES = List.of(1, 2, 2, 3, 3, 3, 3, 4, 4, 5);
    private static final List<Integer> STEPS = List.of(1, 1, 2, 4, 16, 1024);
    private static final String RANKS = "ranks";
    private static final String GAP_BITS = "gap-bits";
    private static final int MOST_NODES = 40;
    private static final int TIMEOUTS_PER_SILENCE = 5;

    /** Random programs on random clusters. */
    public static Exploration of(UnaryOperator<ClusterConfig> flags) {
        return new Exploration(Optional.empty(), Optional.empty(), Set.of(), flags);
    }

    /** Plays one seed. Throws {@link InputException} if what the user has fixed cannot work. */
    public Outcome run(long seed) {
        RandomChoices dice = new RandomChoices(seed);
        ClusterConfig config = configure(dice).withSeed(seed);
        if (scenario.isEmpty()) {
            return Trial.run(config, new Mutator(dice, config), true);
        }
        new ScenarioWorkload(scenario.get()).plan(config);
        return Trial.run(config, Script.of(Variation.of(scenario.get(), dice, config, sabotage)), !sabotage.isEmpty());
    }

    public Counterexample shrink(long seed, Outcome failure) {
        return new Counterexample(seed, failure, Shrinker.shrink(failure), cluster.isPresent());
    }

    private ClusterConfig configure(RandomChoices dice) {
        ClusterConfig config = cluster.orElseGet(() -> invent(dice));
        if (cluster.isEmpty()) {
            config = suitCollector(config, dice);
        }
        if (scenario.isPresent()) {
            config = scenario.get().configure(config);
        }
        config = flags.apply(config.withTransport(Transport.SIM));
        if (config.transport() != Transport.SIM || !config.checked()) {
            throw new InputException("explore always uses the sim transport and the checker");
        }
        return config;
    }

    /** Takes back what was made up and the collector cannot work with. What the user has fixed is still refused. */
    private ClusterConfig suitCollector(ClusterConfig invented, RandomChoices dice) {
        ClusterConfig chosen = flags.apply(scenario.map(given -> given.configure(invented))
                .orElse(invented)
                .withTransport(Transport.SIM));
        CollectorPlan plan = ResolvedConfig.collector(chosen.collector());
        ClusterConfig config = plan.copies() ? invented.withAllocator(Allocators.DEFAULT) : invented;
        if (plan.options().contains(GAP_BITS) && scenario.isEmpty() && dice.percent(30)) {
            // Gaps between ranks that run out at once, and ranks that do.
            config = config.withCollectorOption(GAP_BITS, dice.among(List.of("1", "3", "59")));
        }
        if (plan.options().contains(RANKS) && scenario.isEmpty() && dice.percent(10)) {
            config = config.withCollectorOption(RANKS, "false");
        }
        if (chosen.references().equals("leases") && scenario.isEmpty() && dice.percent(50)) {
            // Short enough to run out.
            config = config.withLease(config.silence().multipliedBy(4L << dice.below(4)));
        }
        try {
            plan.check(chosen.collectorOptions(), config.size());
            return config;
        } catch (IllegalArgumentException refused) {
            return config.withNodes(1);
        }
    }

    private ClusterConfig invent(RandomChoices dice) {
        ClusterConfig config = ClusterConfig.of(scenario.isPresent() ? 3 : size(dice))
                .withAllocator(dice.percent(40) ? Allocators.DEFAULT : dice.among(Allocators.names()))
                .withTracking(dice.percent(50) ? "backlinks" : "backchain")
                .withStep(dice.among(STEPS));
        if (scenario.isPresent()) {
            return config;
        }
        // Shorter than the slowest links, so that nodes are also taken for silent when they are not.
        Duration silence = Duration.ofMillis(dice.among(List.of(5, 20, 200)));
        config = config.withSilence(silence)
                .withOperationTimeout(
                        dice.percent(5) ? silence.dividedBy(2) : silence.multipliedBy(TIMEOUTS_PER_SILENCE));
        // A heap that a few objects fill, or one that only the large objects of FullHeapMotifs do.
        int heap = dice.below(100);
        return heap < 20
                ? config.withHeap(dice.between(4, 16) * 128L)
                : heap < 32 ? config.withHeap(dice.between(2, 8) * FullHeapPatterns.LARGEST_HEAP_BYTES / 8) : config;
    }

    /** Mostly small, because a run's cost grows with the square of its nodes. */
    private static int size(RandomChoices dice) {
        int draw = dice.below(200);
        return draw == 0 ? dice.between(13, MOST_NODES) : draw < 6 ? dice.between(6, 12) : dice.among(SIZES);
    }
}
