package dev.backchain.cluster;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Status;
import java.util.Locale;

/** An operation on the shared heap has failed. The heap is intact. */
public final class OperationException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    /** Why it failed. */
    public enum Kind {
        /** A heap is full, even after collecting and compacting. */
        OUT_OF_MEMORY,
        /** It needs an excluded node, or an object of one. */
        LOST,
        /** It needs a node that is silent. It may still take effect later, once. */
        UNREACHABLE,
        /** No object is bound to the name. */
        NO_SUCH_NAME,
        /** The collector in use does not allow it. */
        REFUSED,
        /** The object is gone although it was held, which only a broken collector brings about. */
        FREED;

        /** The word that scenarios use, such as {@code out-of-memory}. */
        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    private final Kind kind;

    private OperationException(Kind kind, String explanation) {
        super(kind + ": " + explanation);
        this.kind = kind;
    }

    /** Internal: what to throw for an operation that did not end well. */
    public static RuntimeException of(Status status) {
        return switch (status) {
            case OUT_OF_MEMORY ->
                new OperationException(Kind.OUT_OF_MEMORY, "the heap is full, even after collecting and compacting");
            case LOST -> new OperationException(Kind.LOST, "it needs a node that has been excluded");
            case UNREACHABLE -> new OperationException(Kind.UNREACHABLE, "it needs a node that does not answer");
            case NO_SUCH_NAME -> new OperationException(Kind.NO_SUCH_NAME, "nothing is bound to that name");
            case REFUSED -> new OperationException(Kind.REFUSED, "the collector in use does not allow it");
            case FREED -> new OperationException(Kind.FREED, "the object has been freed");
            case OUT_OF_RANGE -> new IndexOutOfBoundsException("the object has no such slot or word");
            case OK -> new IllegalArgumentException("the operation did not fail");
        };
    }

    /** {@code silentLife} is the value of the result, and means something only if that is unreachable. */
    static RuntimeException of(Status status, long silentLife) {
        return status == Status.UNREACHABLE && silentLife != 0
                ? new OperationException(
                        Kind.UNREACHABLE, "it needs node " + Ids.node((int) silentLife) + ", which does not answer")
                : of(status);
    }

    /** Why it failed. */
    public Kind kind() {
        return kind;
    }
}
