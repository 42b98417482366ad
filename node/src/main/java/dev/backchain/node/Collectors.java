package dev.backchain.node;

import dev.backchain.dsm.Safeguard;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.gc.backlink.BacklinkPlan;
import dev.backchain.gc.central.CentralPlan;
import dev.backchain.gc.classic.LevelsPlan;
import dev.backchain.gc.classic.NonePlan;
import dev.backchain.gc.classic.RefcountPlan;
import dev.backchain.gc.classic.TracingPlan;
import dev.backchain.gc.marksweep.MarkSweepPlan;
import dev.backchain.gc.timestamps.TimestampsPlan;
import dev.backchain.gc.trial.TrialDeletionPlan;
import java.io.File;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.stream.Stream;

/** Every collector, by name: the built-in ones, and those on the class path. */
public final class Collectors {
    private Collectors() {}

    /** Throws {@link ServiceConfigurationError} for a plan that cannot be loaded, or whose name is taken. */
    public static List<CollectorPlan> all() {
        List<CollectorPlan> plans = new ArrayList<>(builtIn());
        if (isAloneOnClassPath()) {
            return plans;
        }
        for (CollectorPlan plan : ServiceLoader.load(CollectorPlan.class)) {
            if (find(plans, plan.name()).isPresent()) {
                throw new ServiceConfigurationError(
                        plan.getClass().getName() + " is called '" + plan.name() + "', and so is another collector");
            }
            plans.add(plan);
        }
        return plans;
    }

    public static Optional<CollectorPlan> named(String name) {
        Optional<CollectorPlan> plan = find(builtIn(), name);
        return plan.isPresent() ? plan : find(all(), name);
    }

    /** What {@code --without} accepts with this collector. */
    public static List<String> safeguards(CollectorPlan plan) {
        return Stream.concat(
                        plan.safeguards().stream(),
                        Arrays.stream(Safeguard.values()).map(Safeguard::toString))
                .distinct()
                .toList();
    }

    private static List<CollectorPlan> builtIn() {
        return List.of(
                new BacklinkPlan(),
                new RefcountPlan(),
                new MarkSweepPlan(),
                new TrialDeletionPlan(),
                new TimestampsPlan(),
                new CentralPlan(),
                TracingPlan.tricolor(),
                TracingPlan.copying(),
                TracingPlan.incrementalCopying(),
                new LevelsPlan(),
                new NonePlan());
    }

    private static Optional<CollectorPlan> find(List<CollectorPlan> plans, String name) {
        for (CollectorPlan plan : plans) {
            if (plan.name().equalsIgnoreCase(name)) {
                return Optional.of(plan);
            }
        }
        return Optional.empty();
    }

    /** Looking for services searches every module of the JDK, which the usual start should not pay for. */
    private static boolean isAloneOnClassPath() {
        String path = System.getProperty("java.class.path", "");
        return path.endsWith(File.separator + "backchain.jar") && !path.contains(File.pathSeparator);
    }
}
