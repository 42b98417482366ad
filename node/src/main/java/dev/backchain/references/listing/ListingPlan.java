package dev.backchain.references.listing;

import dev.backchain.dsm.Safeguard;
import dev.backchain.dsm.references.ReferenceProtocol;
import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.references.ReferenceContext;
import dev.backchain.references.ReferencePlan;
import java.util.List;

/** Reference listing (Birrell, Evers, Nelson, Owicki and Wobber, 1993). */
public sealed class ListingPlan implements ReferencePlan permits LeasesPlan {
    static final String PIN = "pin";

    @Override
    public String name() {
        return "listing";
    }

    @Override
    public Promise promise() {
        return Promise.AFTER_EXCLUSION;
    }

    @Override
    public boolean listsHolders() {
        return true;
    }

    @Override
    public boolean supportsMoving() {
        return promise() == Promise.AFTER_EXCLUSION;
    }

    @Override
    public List<String> safeguards() {
        return List.of(PIN, Safeguard.EXCLUSION_BARRIER.toString());
    }

    @Override
    public ReferenceProtocol create(ReferenceContext context) {
        return new ListedReferences(context);
    }
}
