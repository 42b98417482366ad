package dev.backchain.references.listing;

import dev.backchain.dsm.references.ReferenceProtocol;
import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.references.ReferenceContext;

/** Listing with leases, as in Java RMI. It is safe only if no holder goes unheard for a whole lease. */
public final class LeasesPlan extends ListingPlan {
    @Override
    public String name() {
        return "leases";
    }

    @Override
    public Promise promise() {
        return Promise.AFTER_A_LEASE;
    }

    @Override
    public ReferenceProtocol create(ReferenceContext context) {
        return new LeasedReferences(context);
    }
}
