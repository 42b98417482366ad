package dev.backchain.references.indirect;

import dev.backchain.dsm.references.ReferenceProtocol;
import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.gc.MessageKind;
import dev.backchain.references.ReferenceContext;
import dev.backchain.references.ReferencePlan;
import java.util.List;

/** Indirect reference counting (Piquer, 1991). */
public final class IndirectPlan implements ReferencePlan {
    /** The safeguard that a proxy stays for as long as copies of it are out. */
    static final String KEEP_PARENT = "keep-parent";

    @Override
    public String name() {
        return "indirect";
    }

    @Override
    public Promise promise() {
        return Promise.NEVER;
    }

    @Override
    public List<String> safeguards() {
        return List.of(KEEP_PARENT);
    }

    @Override
    public int messagesPerCopy() {
        return 1;
    }

    @Override
    public List<? extends MessageKind> messageKinds() {
        return IndirectReferences.Kind.ALL;
    }

    @Override
    public ReferenceProtocol create(ReferenceContext context) {
        return new IndirectReferences(context);
    }
}
