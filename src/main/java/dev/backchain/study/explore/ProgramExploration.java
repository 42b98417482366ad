package dev.backchain.study.explore;

import dev.backchain.cluster.EnvironmentException;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Transport;
import dev.backchain.runtime.host.EnvironmentFailure;
import dev.backchain.workload.program.FaultPlan;
import dev.backchain.workload.program.ProgramFailure;
import dev.backchain.workload.program.ProgramWorkload;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.RunResult;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * Plays a user's program once for each seed, which decides its interleaving, links, settings and faults.
 *
 * @param cluster a cluster to use as it is; without one, each seed chooses some settings
 * @param flags applies the user's flags, which override everything else
 * @param workloads gives a new workload for these faults
 * @param warnings hears what the runs warn of
 */
public record ProgramExploration(
        Optional<ClusterConfig> cluster,
        Set<FaultKind> faultKinds,
        UnaryOperator<ClusterConfig> flags,
        Function<FaultPlan, ProgramWorkload> workloads,
        Narrator warnings)
        implements SeededRuns {
    private static final int DEFAULT_NODES = 3;
    private static final long MAX_SHRINKING_NANOS = 60_000_000_000L;

    /** With faults a seed is played twice. The first run has none, and finds out how long the program is. */
    @Override
    public Outcome run(long seed) {
        ClusterConfig config = configure(seed);
        List<String> lines = new ArrayList<>(RandomFaults.timing(seed, config));
        Outcome calm = play(config, lines);
        if (calm.failed() || faultKinds.isEmpty()) {
            return calm;
        }
        lines.addAll(RandomFaults.faults(seed, config, faultKinds, calm.length()));
        return play(config, lines);
    }

    @Override
    public Counterexample shrink(long seed, Outcome failure) {
        FaultShrinker shrinker = new FaultShrinker(failure.statements());
        long startNanos = System.nanoTime();
        Outcome best = failure;
        for (Optional<List<String>> lines = shrinker.next(); lines.isPresent(); lines = shrinker.next()) {
            Outcome outcome = play(failure.config(), lines.get());
            if (outcome.kind().equals(failure.kind())) {
                shrinker.failedAgain();
                best = outcome;
            }
            if (ProgramFailure.isSlowToRepeat(failure.kind()) || System.nanoTime() - startNanos > MAX_SHRINKING_NANOS) {
                break;
            }
        }
        return new Counterexample(seed, failure, best, cluster.isPresent());
    }

    /** The workload that plays this run again. */
    public ProgramWorkload workloadOf(Outcome outcome) {
        return workloadOf(outcome.statements());
    }

    private ProgramWorkload workloadOf(List<String> lines) {
        return workloads.apply(FaultPlan.of("the faults", lines));
    }

    private ClusterConfig configure(long seed) {
        ClusterConfig config = flags.apply(
                cluster.orElseGet(() -> chooseSettings(new RandomChoices(seed))).withTransport(Transport.SIM));
        return Exploration.checkExplorable(config).withSeed(seed);
    }

    /** The allocator stays the default one, since others have less room, and a program may need it. */
    private static ClusterConfig chooseSettings(RandomChoices random) {
        return ClusterConfig.of(DEFAULT_NODES)
                .withTracking(random.percent(50) ? "backlinks" : "backchain")
                .withStep(random.among(List.of(4, 16, 1024, 1024)));
    }

    /** Just as {@code run} would play it. */
    private Outcome play(ClusterConfig config, List<String> lines) {
        ProgramWorkload workload = workloadOf(lines);
        RunResult result;
        try {
            result = Run.play(workload, config, warnings);
        } catch (InputException | EnvironmentException | EnvironmentFailure notCausedBySeed) {
            throw notCausedBySeed;
        } catch (RuntimeException | AssertionError e) {
            ProgramFailure thrown = workload.failure().orElseGet(() -> ProgramFailure.of(e, "the cluster"));
            return new Outcome(
                    config, List.copyOf(lines), false, thrown.kind(), thrown.message(), "0", workload.calls());
        }
        String kind = result.audit().stream()
                .flatMap(audit -> audit.findings().stream())
                .map(finding -> finding.kind().name())
                .findFirst()
                .or(() -> workload.failure().map(ProgramFailure::kind))
                .orElse(result.ok() ? "" : "runaway");
        return new Outcome(
                config,
                List.copyOf(lines),
                false,
                kind,
                String.join("\n", result.failures()),
                result.digest().orElseThrow(),
                workload.calls());
    }
}
