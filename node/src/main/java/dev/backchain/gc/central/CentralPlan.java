package dev.backchain.gc.central;

import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.MessageKind;
import dev.backchain.gc.cycles.CyclePlan;
import java.util.List;

/** A service on one node that is told of all paths between nodes (Liskov and Ladin, 1986). */
public final class CentralPlan extends CyclePlan {
    @Override
    public String name() {
        return "central";
    }

    @Override
    public List<? extends MessageKind> messageKinds() {
        return CentralMessage.Kind.ALL;
    }

    @Override
    public Collector create(CollectorContext context) {
        return new CentralCollector(context);
    }

    /** Each node keeps its last report, and the service keeps a graph of them all. */
    @Override
    public int workingBytesPerBlock() {
        return 512;
    }
}
