package dev.backchain.gc.groups;

import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.MessageKind;
import dev.backchain.gc.cycles.CyclePlan;
import java.util.List;

/** Tracing within groups of nodes (Lang, Queinnec and Piquer, 1992). */
public final class GroupsPlan extends CyclePlan {
    @Override
    public String name() {
        return "groups";
    }

    @Override
    public List<? extends MessageKind> messageKinds() {
        return GroupMessage.Kind.ALL;
    }

    @Override
    public Collector create(CollectorContext context) {
        return new GroupsCollector(context);
    }
}
