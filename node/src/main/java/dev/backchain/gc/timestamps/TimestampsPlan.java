package dev.backchain.gc.timestamps;

import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.MessageKind;
import dev.backchain.gc.cycles.CyclePlan;
import java.util.List;

/** Timestamps that flow from the roots, and a threshold below which all is garbage (Hughes, 1985). */
public final class TimestampsPlan extends CyclePlan {
    @Override
    public String name() {
        return "timestamps";
    }

    @Override
    public List<? extends MessageKind> messageKinds() {
        return StampMessage.Kind.ALL;
    }

    @Override
    public Collector create(CollectorContext context) {
        return new TimestampsCollector(context);
    }
}
