package dev.backchain.node;

import dev.backchain.plugin.PlanRegistry;
import dev.backchain.references.ReferencePlan;
import dev.backchain.references.counting.CountingPlan;
import dev.backchain.references.counting.WeightedPlan;
import dev.backchain.references.indirect.IndirectPlan;
import dev.backchain.references.listing.LeasesPlan;
import dev.backchain.references.listing.ListingPlan;
import java.util.List;

/** The reference protocols that come with Backchain, and through {@link #PLANS} those on the class path. */
public final class ReferenceProtocols {
    public static final PlanRegistry<ReferencePlan> PLANS = new PlanRegistry<>(
            ReferencePlan.class,
            "reference protocol",
            List.of(new ListingPlan(), new CountingPlan(), new WeightedPlan(), new IndirectPlan(), new LeasesPlan()));

    private ReferenceProtocols() {}
}
