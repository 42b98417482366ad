package dev.backchain.gc.swpr;

import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.MessageKind;
import dev.backchain.gc.cycles.CyclePlan;
import java.util.List;

/** The SWPR collector (Brandt, Krishnan, Busch and Sharma, ISMM 2018). */
public final class SwprPlan extends CyclePlan {
    @Override
    public String name() {
        return "swpr";
    }

    @Override
    public List<? extends MessageKind> messageKinds() {
        return SwprMessage.Kind.ALL;
    }

    @Override
    public int workingBytesPerBlock() {
        return 320;
    }

    @Override
    public Collector create(CollectorContext context) {
        return new SwprCollector(context);
    }
}
