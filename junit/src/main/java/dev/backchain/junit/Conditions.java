package dev.backchain.junit;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Fate;
import dev.backchain.cluster.ObjectId;
import dev.backchain.cluster.OperationException;
import dev.backchain.config.Transport;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * Conditions for Awaitility: {@code await().until(conditions.freed(id))}.
 *
 * <p>Under {@code sim}, time passes only while somebody waits on the cluster. So a poll that finds its condition false
 * lets some virtual time pass, and then looks again. The amount depends only on the number of polls, so a seed still
 * repeats the run.
 */
public final class Conditions {
    private static final Duration FIRST_SLEEP = Duration.ofMillis(100);
    private static final Duration LONGEST_SLEEP = Duration.ofSeconds(10);

    /** With more live objects than this, it is too slow to read the heaps at every poll. */
    private static final int MAX_OBJECTS_READ = 2000;

    private final Cluster cluster;
    private volatile Supplier<List<String>> unmet = List::of;

    private Conditions(Cluster cluster) {
        this.cluster = cluster;
    }

    /** For a cluster that you have started yourself. Under {@link WithCluster}, take a parameter of this type. */
    public static Conditions of(Cluster cluster) {
        return new Conditions(cluster);
    }

    /** All these objects have been freed. */
    public Callable<Boolean> freed(ObjectId... objects) {
        return all(Fate.FREED, List.of(objects));
    }

    /** All these objects are lost, because their homes have been excluded. */
    public Callable<Boolean> lost(ObjectId... objects) {
        return all(Fate.LOST, List.of(objects));
    }

    /** Exactly this many objects are in the heaps. */
    public Callable<Boolean> liveObjects(long count) {
        return new Poll(
                count + " live objects", () -> cluster.stats().live() == count, () -> RetainingPaths.ofAll(cluster));
    }

    /** A condition of your own, which lets virtual time pass as the others do. */
    public Callable<Boolean> that(BooleanSupplier condition) {
        return new Poll("a condition", condition, () -> RetainingPaths.ofAll(cluster));
    }

    /** Why the condition that was polled last was false; empty if it was true. */
    List<String> unmet() {
        return unmet.get();
    }

    private Callable<Boolean> all(Fate fate, List<ObjectId> objects) {
        if (objects.isEmpty()) {
            throw new IllegalArgumentException("name at least one object");
        }
        return new Poll(
                "objects to be " + fate.name().toLowerCase(Locale.ROOT),
                () -> objects.stream().allMatch(id -> has(id, fate)),
                () -> RetainingPaths.of(
                        cluster, objects.stream().filter(id -> !has(id, fate)).toList()));
    }

    private boolean has(ObjectId id, Fate fate) {
        try {
            return cluster.fate(id) == fate;
        } catch (OperationException homeIsDown) {
            return false;
        }
    }

    private final class Poll implements Callable<Boolean> {
        private final String wanted;
        private final BooleanSupplier condition;
        private final Supplier<List<String>> reasons;
        private volatile Duration nextSleep = FIRST_SLEEP;

        Poll(String wanted, BooleanSupplier condition, Supplier<List<String>> reasons) {
            this.wanted = wanted;
            this.condition = condition;
            this.reasons = reasons;
        }

        @Override
        public Boolean call() {
            if (condition.getAsBoolean() || (letTimePass() && condition.getAsBoolean())) {
                unmet = List::of;
                return true;
            }
            if (cluster.stats().live() > MAX_OBJECTS_READ) {
                unmet = this::explain;
            } else {
                // Explain now. A failing test closes its handles on the way out, and then the retaining paths are gone.
                List<String> lines = explain();
                unmet = () -> lines;
            }
            return false;
        }

        private boolean letTimePass() {
            if (cluster.config().transport() != Transport.SIM) {
                return false;
            }
            Duration sleep = nextSleep;
            Duration doubled = sleep.multipliedBy(2);
            nextSleep = doubled.compareTo(LONGEST_SLEEP) < 0 ? doubled : LONGEST_SLEEP;
            cluster.sleep(sleep);
            return true;
        }

        private List<String> explain() {
            List<String> lines = new ArrayList<>(List.of("waited for " + wanted + ", with " + cluster.stats()));
            lines.addAll(reasons.get());
            return lines;
        }
    }
}
