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
    private static final int LONGEST_SLIDING_CUT = 3;

    private final Predicate<String> removable;
    private final boolean lenient;
    private Outcome best;
    private int trials;

    private Shrinker(Outcome failure) {
        this.best = failure;
        // A false expectation is had for nothing by removing what it depends on, so then only the weather may go.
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
        for (int size = lines().size() / 2; size > LONGEST_SLIDING_CUT; size /= 2) {
            cut(size, size);
        }
        for (int size = LONGEST_SLIDING_CUT; size > 0; size--) {
            cut(size, 1);
        }
    }

    private void cut(int size, int stride) {
        for (int from = lines().size() - size; from >= 0; from = Math.min(from - stride, lines().size() - size)) {
            List<String> fewer = new ArrayList<>(lines());
            if (fewer.subList(from, from + size).removeIf(removable)) {
                adopt(best.config(), fewer);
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
                    adopt(best.config(), simpler);
                }
            }
        }
    }

    private void simplifyCluster() {
        ClusterConfig plain = ClusterConfig.of(1);
        NodeConfig node = plain.node(1);
        Duration silence = plain.silence();
        List<UnaryOperator<ClusterConfig>> simplifications = List.of(
                config -> config.withNodes(Math.max(1, config.size() - 1)),
                config -> config.withAllocator(node.allocator()),
                config -> config.withTracking(node.tracking()),
                config -> config.withHeap(Counterexample.DEFAULT_HEAP_BYTES),
                config -> config.withLease(plain.lease()),
                config -> config.withStep(plain.step()),
                config -> config.withSilence(silence).withOperationTimeout(plain.operationTimeout()));
        for (UnaryOperator<ClusterConfig> simplification : simplifications) {
            ClusterConfig simpler = simplification.apply(best.config());
            if (!simpler.equals(best.config())) {
                adopt(simpler, lines());
            }
        }
    }

    private List<String> lines() {
        return best.statements();
    }

    private void adopt(ClusterConfig config, List<String> statements) {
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
