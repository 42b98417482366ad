package dev.backchain.study.explore;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.NodeConfig;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** Makes a failing run small enough to read, keeping the kind of its failure (after Zeller's delta debugging). */
final class Shrinker {
    private static final int MAX_TRIALS = 30_000;
    private static final int MAX_LINES_CUT_AT_EVERY_POSITION = 3;

    private final Predicate<String> removable;
    private final boolean lenient;
    private Outcome best;
    private int trials;

    private Shrinker(Outcome failure) {
        this.best = failure;
        // Removing statements can make any expectation false, so for that kind of failure only link speeds may be
        // removed.
        this.lenient = !failure.kind().equals(Outcome.STATEMENT);
        this.removable = line -> lenient || line.startsWith("link ");
    }

    static Outcome shrink(Outcome failure) {
        Shrinker shrinker = new Shrinker(failure);
        Outcome before;
        do {
            before = shrinker.best;
            shrinker.removeLines();
            if (shrinker.lenient) {
                shrinker.simplifyLines();
                shrinker.simplifyCluster();
            }
        } while (!before.equals(shrinker.best));
        return shrinker.best;
    }

    private void removeLines() {
        for (int size = lines().size() / 2; size > MAX_LINES_CUT_AT_EVERY_POSITION; size /= 2) {
            tryRemoving(size, size);
        }
        for (int size = MAX_LINES_CUT_AT_EVERY_POSITION; size > 0; size--) {
            tryRemoving(size, 1);
        }
    }

    private void tryRemoving(int size, int stride) {
        for (int from = lines().size() - size; from >= 0; from = Math.min(from - stride, lines().size() - size)) {
            List<String> fewer = new ArrayList<>(lines());
            if (fewer.subList(from, from + size).removeIf(removable)) {
                keepIfStillFailing(best.config(), fewer);
            }
        }
    }

    private void simplifyLines() {
        List<UnaryOperator<String>> simplifications = List.of(
                line -> line.replaceFirst("^start ", "try "),
                line -> line.replaceFirst("^try ", ""),
                line -> line.replaceFirst(" (bytes=|loss=|via ).*", ""),
                line -> line.replaceFirst("^link (\\d+ \\d+) .*", "hold $1"));
        for (UnaryOperator<String> simplification : simplifications) {
            for (int i = 0; i < lines().size(); i++) {
                List<String> simpler = new ArrayList<>(lines());
                String line = simpler.set(i, simplification.apply(simpler.get(i)));
                if (!line.equals(simpler.get(i))) {
                    keepIfStillFailing(best.config(), simpler);
                }
            }
        }
    }

    private void simplifyCluster() {
        ClusterConfig defaults = ClusterConfig.of(1);
        NodeConfig node = defaults.node(1);
        Duration silence = defaults.silence();
        List<UnaryOperator<ClusterConfig>> simplifications = List.of(
                config -> config.withNodes(Math.max(1, config.size() - 1)),
                config -> config.withAllocator(node.allocator()),
                config -> config.withTracking(node.tracking()),
                config -> config.withHeap(Counterexample.DEFAULT_HEAP_BYTES),
                config -> config.withLease(defaults.lease()),
                config -> config.withStep(defaults.step()),
                config -> config.withSilence(silence).withOperationTimeout(defaults.operationTimeout()));
        for (UnaryOperator<ClusterConfig> simplification : simplifications) {
            ClusterConfig simpler = simplification.apply(best.config());
            if (!simpler.equals(best.config())) {
                keepIfStillFailing(simpler, lines());
            }
        }
    }

    private List<String> lines() {
        return best.statements();
    }

    private void keepIfStillFailing(ClusterConfig config, List<String> statements) {
        Outcome outcome = attempt(config, statements);
        if (outcome.skipped() && outcome.kind().equals(best.kind())) {
            // A statement that was left out may have had an effect before it failed.
            outcome = attempt(config, outcome.statements());
        }
        if (!outcome.skipped() && outcome.kind().equals(best.kind())) {
            best = outcome;
        }
    }

    private Outcome attempt(ClusterConfig config, List<String> statements) {
        if (++trials > MAX_TRIALS) {
            return best;
        }
        try {
            return Trial.run(config, Script.of(statements), lenient);
        } catch (InputException e) {
            // The collector does not work with the simpler cluster.
            return best;
        }
    }
}
