package dev.backchain.junit;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Transport;
import dev.backchain.study.explore.FaultKind;
import dev.backchain.study.explore.FaultShrinker;
import dev.backchain.study.explore.RandomFaults;
import dev.backchain.text.TextInput;
import dev.backchain.workload.program.FaultPlan;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The runs of one {@link Explore} test, one after another: the seeds, and after the first failure its shrinking. */
final class ExploredRuns {
    /** A test's length is not known beforehand, so each seed spreads its faults over 8, 16, ... or 4,096 calls. */
    private static final int FEWEST_CALLS = 8;

    private static final int DOUBLINGS = 10;

    /** What the present run is for. */
    enum Purpose {
        SEED,
        /** It tries fewer faults, and is reported as skipped whatever happens. */
        TRY,
        SHRUNK
    }

    private final Set<FaultKind> faultKinds;
    private final Optional<Path> givenFaults;
    private final long lastSeed;
    private long seed;
    private boolean hasBegun;
    private Purpose purpose = Purpose.SEED;
    private List<String> lines = List.of();
    private @Nullable FaultShrinker shrinker;
    private String firstFailure = "";

    ExploredRuns(Explore annotation, Settings settings) {
        if (annotation.seeds() < 1) {
            throw new InputException("@Explore needs seeds = 1 or more");
        }
        faultKinds = FaultKind.parse(List.of(annotation.faults()));
        givenFaults = settings.faultsFile();
        seed = settings.seed().orElse(1L);
        lastSeed = settings.seed().orElse((long) annotation.seeds());
    }

    /** Moves on to the next run, and returns its name. Empty after the last. */
    Optional<String> next() {
        if (shrinker != null) {
            Optional<List<String>> fewer = shrinker.next();
            lines = fewer.orElse(shrinker.best());
            purpose = fewer.isPresent() ? Purpose.TRY : Purpose.SHRUNK;
            shrinker = fewer.isPresent() ? shrinker : null;
            return Optional.of(
                    "seed " + seed + (fewer.isPresent() ? ", a try with fewer faults" : ", with the fewest faults"));
        }
        if (hasBegun && seed == lastSeed) {
            return Optional.empty();
        }
        seed += hasBegun ? 1 : 0;
        hasBegun = true;
        purpose = Purpose.SEED;
        return Optional.of("seed " + seed);
    }

    Purpose purpose() {
        return purpose;
    }

    /** The lines of the present run's faults. */
    List<String> lines() {
        return lines;
    }

    ClusterConfig configure(ClusterConfig config) {
        return config.withTransport(Transport.SIM).withSeed(seed);
    }

    FaultPlan faults(ClusterConfig config) {
        if (givenFaults.isPresent()) {
            return FaultPlan.read(TextInput.open(givenFaults.get()));
        }
        if (purpose == Purpose.SEED) {
            lines = new ArrayList<>(RandomFaults.timing(seed, config));
            lines.addAll(RandomFaults.faults(seed, config, faultKinds, FEWEST_CALLS << Math.floorMod(seed, DOUBLINGS)));
        }
        return FaultPlan.of("the faults", lines);
    }

    /** The present run has failed. {@code kind} is the same for all runs that show one bug. */
    void failed(String kind) {
        if (shrinker != null && kind.equals(firstFailure)) {
            shrinker.failedAgain();
        } else if (firstFailure.isEmpty() && !faultKinds.isEmpty() && !lines.isEmpty()) {
            firstFailure = kind;
            shrinker = new FaultShrinker(lines);
        }
    }
}
