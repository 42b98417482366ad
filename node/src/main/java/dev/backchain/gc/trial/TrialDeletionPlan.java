package dev.backchain.gc.trial;

import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.MessageKind;
import dev.backchain.gc.cycles.CyclePlan;
import java.util.List;

/** Trial deletion across nodes (Lins and Jones, 1993; Rodrigues and Jones, 1996 and 1998). */
public final class TrialDeletionPlan extends CyclePlan {
    @Override
    public String name() {
        return "trial-deletion";
    }

    @Override
    public List<? extends MessageKind> messageKinds() {
        return TrialMessage.Kind.ALL;
    }

    @Override
    public Collector create(CollectorContext context) {
        return new TrialDeletionCollector(context);
    }
}
