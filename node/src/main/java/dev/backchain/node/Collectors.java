package dev.backchain.node;

import dev.backchain.gc.CollectorPlan;
import dev.backchain.gc.backlink.BacklinkPlan;
import dev.backchain.gc.central.CentralPlan;
import dev.backchain.gc.classic.LevelsPlan;
import dev.backchain.gc.classic.NonePlan;
import dev.backchain.gc.classic.RefcountPlan;
import dev.backchain.gc.classic.TracingPlan;
import dev.backchain.gc.groups.GroupsPlan;
import dev.backchain.gc.marksweep.MarkSweepPlan;
import dev.backchain.gc.swpr.SwprPlan;
import dev.backchain.gc.timestamps.TimestampsPlan;
import dev.backchain.gc.trial.TrialDeletionPlan;
import dev.backchain.plugin.PlanRegistry;
import java.util.List;

/** The collectors that come with Backchain, and through {@link #PLANS} those on the class path. */
public final class Collectors {
    public static final PlanRegistry<CollectorPlan> PLANS = new PlanRegistry<>(
            CollectorPlan.class,
            "collector",
            List.of(
                    new BacklinkPlan(),
                    new RefcountPlan(),
                    new MarkSweepPlan(),
                    new TrialDeletionPlan(),
                    new TimestampsPlan(),
                    new CentralPlan(),
                    new SwprPlan(),
                    new GroupsPlan(),
                    TracingPlan.tricolor(),
                    TracingPlan.copying(),
                    TracingPlan.incrementalCopying(),
                    new LevelsPlan(),
                    new NonePlan()));

    private Collectors() {}
}
