package dev.backchain.references.counting;

import dev.backchain.dsm.references.ReferenceProtocol;
import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.gc.MessageKind;
import dev.backchain.references.ReferenceContext;
import dev.backchain.references.ReferencePlan;
import java.util.List;

/** Naive increments and decrements. It is safe only if no message overtakes one that led to it. */
public final class CountingPlan implements ReferencePlan {
    @Override
    public String name() {
        return "counting";
    }

    @Override
    public Promise promise() {
        return Promise.NEVER;
    }

    @Override
    public List<? extends MessageKind> messageKinds() {
        return CountedReferences.Kind.ALL;
    }

    @Override
    public ReferenceProtocol create(ReferenceContext context) {
        return new CountedReferences(context);
    }
}
