package dev.backchain.cluster;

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
        /** The object is gone. Only {@link Handle#whenChanged} may find that, unless the collector is broken. */
        FREED,
        /** The time given to {@link Pending#await(java.time.Duration)} is over. The operation goes on. */
        TIMED_OUT;

        /** The word that scenarios use, such as {@code out-of-memory}. */
        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    private final Kind kind;

    OperationException(Kind kind, String explanation) {
        super(kind + ": " + explanation);
        this.kind = kind;
    }

    /** Internal: what to throw for an operation that did not end well, where no more is known of it. */
    public static RuntimeException of(Status status) {
        return switch (status) {
            case OUT_OF_RANGE -> new IndexOutOfBoundsException(cause(status));
            case OK -> new IllegalArgumentException(cause(status));
            default -> new OperationException(Kind.valueOf(status.name()), cause(status));
        };
    }

    static String cause(Status status) {
        return switch (status) {
            case OUT_OF_MEMORY -> "the heap is full, even after collecting and compacting";
            case LOST -> "it needs a node that has been excluded";
            case UNREACHABLE -> "it needs a node that does not answer";
            case NO_SUCH_NAME -> "nothing is bound to that name";
            case REFUSED -> "the collector in use does not allow it";
            case FREED -> "the object has been freed";
            case OUT_OF_RANGE -> "the object has no such slot or word";
            case OK -> "the operation did not fail";
        };
    }

    /** Why it failed. */
    public Kind kind() {
        return kind;
    }
}
