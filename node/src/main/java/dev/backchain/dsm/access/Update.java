package dev.backchain.dsm.access;

import dev.backchain.protocol.Cell;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.ProtocolException;

/** What a write does to an object. The home carries out each in one step. */
public sealed interface Update {
    /** The share of a window that it takes while it waits. */
    default int weight() {
        return 1;
    }

    /** For a slot the value is not used, since the new target is passed as a ref. */
    record Set(Cell cell, long value) implements Update {}

    /** A {@link Set} if the cell holds this scalar or id. */
    record Compare(Cell cell, long value, long expected) implements Update {}

    record Add(Cell cell, long delta) implements Update {
        public Add {
            if (cell.isSlot()) {
                throw new ProtocolException("nothing can be added to a slot");
            }
        }
    }

    @SuppressWarnings("ArrayRecordComponent") // It is never compared, and nobody else has the array.
    record Bytes(int offset, byte[] bytes) implements Update {
        @Override
        public int weight() {
            return NodeLimits.weight(bytes.length);
        }
    }
}
