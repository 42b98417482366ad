package dev.backchain.references.counting;

import dev.backchain.dsm.references.ReferenceProtocol;
import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.gc.MessageKind;
import dev.backchain.references.ReferenceContext;
import dev.backchain.references.ReferencePlan;
import java.util.List;

/** Weighted reference counting (Bevan, and Watson and Watson, 1987). */
public final class WeightedPlan implements ReferencePlan {
    @Override
    public String name() {
        return "weighted";
    }

    @Override
    public Promise promise() {
        return Promise.NEVER;
    }

    @Override
    public List<? extends MessageKind> messageKinds() {
        return WeightedReferences.Kind.ALL;
    }

    @Override
    public ReferenceProtocol create(ReferenceContext context) {
        return new WeightedReferences(context);
    }
}
