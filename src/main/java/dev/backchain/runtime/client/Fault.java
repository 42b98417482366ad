package dev.backchain.runtime.client;

import dev.backchain.protocol.wire.LinkFault;
import java.util.List;
import java.util.Locale;

/**
 * Something that a controller is about to do to its cluster.
 *
 * @param life the life that it is done to; 0 for {@link Kind#HEAL}
 * @param peers for a fault on links, the nodes at their other ends
 */
public record Fault(Kind kind, int life, List<Integer> peers) {
    /** The names are those of a scenario's statements. A partition appears as one cut for each node. */
    public enum Kind {
        HOLD,
        RESUME,
        CUT,
        RECONNECT,
        HEAL,
        CRASH,
        EXCLUDE,
        RESTART,
        PAUSE,
        UNPAUSE,
        SKEW;

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }

        static Kind of(LinkFault.Kind kind) {
            return kind == LinkFault.Kind.BREAK ? RECONNECT : valueOf(kind.name());
        }
    }
}
