package dev.backchain.node;

import dev.backchain.dsm.SharedMemory;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.gc.NonePlan;
import dev.backchain.gc.RefcountPlan;
import dev.backchain.gc.backlink.BacklinkPlan;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Every collector, by name. */
public final class Collectors {
    private Collectors() {}

    public static List<CollectorPlan> all() {
        return List.of(new BacklinkPlan(), new RefcountPlan(), new NonePlan());
    }

    public static Optional<CollectorPlan> named(String name) {
        for (CollectorPlan plan : all()) {
            if (plan.name().equals(name)) {
                return Optional.of(plan);
            }
        }
        return Optional.empty();
    }

    /** What {@code --without} accepts with this collector. */
    public static List<String> safeguards(CollectorPlan plan) {
        List<String> names = new ArrayList<>(List.of(SharedMemory.PIN, SharedMemory.EXCLUSION_BARRIER));
        names.addAll(plan.safeguards());
        return names;
    }
}
