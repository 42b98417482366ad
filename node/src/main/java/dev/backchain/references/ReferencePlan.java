package dev.backchain.references;

import dev.backchain.dsm.references.ReferenceProtocol;
import dev.backchain.gc.MessageKind;
import dev.backchain.plugin.Plan;
import java.util.List;

/** A kind of reference protocol, which {@code --references} picks by its name: what it promises, and how to make one for a node. */
public interface ReferencePlan extends Plan {
    /** When the objects go that only a crashed node held. */
    enum Promise {
        /** Once that node is excluded. */
        AFTER_EXCLUSION,
        /** Within two {@linkplain ReferenceContext#leaseNanos leases}, whether it is excluded or not. */
        AFTER_A_LEASE,
        /** They may stay for ever. */
        NEVER
    }

    /** What the checker holds it to, besides never freeing a reachable object. */
    Promise promise();

    /** Makes the protocol of one node. */
    ReferenceProtocol create(ReferenceContext context);

    /**
     * Whether each home knows the {@linkplain ReferenceContext#addHolder holders} of its objects, and every reference under way
     * is a root at its sender. A collector that finds cycles across nodes needs both.
     */
    default boolean listsHolders() {
        return false;
    }

    /** Internal. Whether objects can move under it. */
    default boolean supportsMoving() {
        return false;
    }

    /** The kinds of record that it sends, at most 16, in the order of their ordinals. */
    default List<? extends MessageKind> messageKinds() {
        return List.of();
    }

    /** The most messages that it sends for one copy of a reference, from its departure until it is dropped. The checker counts. */
    default int messagesPerCopy() {
        return 4;
    }
}
