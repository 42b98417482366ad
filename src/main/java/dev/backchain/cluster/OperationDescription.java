package dev.backchain.cluster;

import dev.backchain.config.Limits;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.Shortage;
import dev.backchain.protocol.Status;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.client.NodeStates;
import dev.backchain.text.Durations;
import dev.backchain.text.Sizes;
import dev.backchain.text.Suggest;
import java.time.Duration;
import java.util.Locale;

/**
 * What a program has asked for, kept so that an error can name the node, the operation and the object.
 *
 * @param life the life that acts
 * @param id the object, or 0
 * @param other the life that it is sent to, or the home of a slot's new target; or 0
 */
record OperationDescription(Deed deed, int life, long id, int other, int first, int second, String name) {
    /** Each wording may use the object (1), the two numbers (2, 3) and the name (4). */
    enum Deed {
        ALLOCATE("allocate an object of %2$d slots and %3$d bytes", ""),
        SEND("send %1$s to node %2$d", ""),
        GET("get slot %2$d of %1$s", "slot"),
        SET("set slot %2$d of %1$s", "slot"),
        COMPARE_SLOT("compare and set slot %2$d of %1$s", "slot"),
        READ("read word %2$d of %1$s", "word"),
        WRITE("write word %2$d of %1$s", "word"),
        COMPARE_WORD("compare and set word %2$d of %1$s", "word"),
        ADD("add to word %2$d of %1$s", "word"),
        READ_BYTES("read %3$d bytes at offset %2$d of %1$s", "byte"),
        WRITE_BYTES("write %3$d bytes at offset %2$d of %1$s", "byte"),
        BIND("bind %4$s to %1$s", ""),
        UNBIND("unbind %4$s", ""),
        LOOKUP("look up %4$s", ""),
        COMPACT("compact its heap", ""),
        ENTER("enter a call level", ""),
        LEAVE("leave its call level", ""),
        FATE("tell the fate of %1$s", ""),
        WATCH("report that %1$s is freed", "");

        private final String wording;
        private final String unit;

        Deed(String wording, String unit) {
            this.wording = wording;
            this.unit = unit;
        }
    }

    static OperationDescription of(Deed deed, int life, long id, int first, int second) {
        return new OperationDescription(deed, life, id, 0, first, second, "");
    }

    static OperationDescription send(int life, long id, int to) {
        return new OperationDescription(Deed.SEND, life, id, to, Ids.node(to), 0, "");
    }

    static OperationDescription named(Deed deed, int life, long id, String name) {
        return new OperationDescription(deed, life, id, 0, 0, 0, name);
    }

    /** {@code value} is that of the result. */
    RuntimeException failure(Status status, long value, Client client) {
        return switch (status) {
            case OUT_OF_RANGE ->
                new IndexOutOfBoundsException(cannot("it has " + value + " " + deed.unit + (value == 1 ? "" : "s")));
            case OUT_OF_MEMORY -> failure(status, shortage(value, client.sharesJvmWithChecker()));
            case UNREACHABLE ->
                failure(
                        status,
                        value == 0
                                ? OperationException.cause(status)
                                : "it needs node " + Ids.node((int) value) + ", which does not answer");
            case LOST -> failure(status, loss(client.roster()));
            default -> failure(status, OperationException.cause(status));
        };
    }

    OperationException timedOut(Duration limit, int culprit) {
        String waitsFor =
                deed == Deed.WATCH ? "Cluster.why says what keeps it" : "it still waits for node " + Ids.node(culprit);
        return new OperationException(
                OperationException.Kind.TIMED_OUT,
                "node " + Ids.node(life) + " did not " + wording() + " within " + Durations.format(limit) + ": "
                        + waitsFor);
    }

    String cannot(String cause) {
        return "node " + Ids.node(life) + " cannot " + wording() + ": " + cause;
    }

    private OperationException failure(Status status, String cause) {
        return new OperationException(OperationException.Kind.valueOf(status.name()), cannot(cause));
    }

    private String wording() {
        return String.format(Locale.ROOT, deed.wording, Ids.show(id), first, second, Suggest.quote(name));
    }

    private static String shortage(long value, boolean besideChecker) {
        String node = "node " + Ids.node(Shortage.life(value));
        return switch (Shortage.of(value)) {
            case HEAP -> "the heap of " + node + " is full, even after collecting and compacting";
            case HEAP_STILL_COLLECTING -> "the heap of " + node + " is full, and collecting has not made room in time";
            case JVM ->
                "the JVM of " + node + " has no room for more; " + Limits.suggestMoreMemory(0)
                        + (besideChecker
                                ? ", or leave out the checker, which keeps a copy of every object in the same JVM"
                                : "");
            case NAMES -> node + " has reached its limit of " + Sizes.format(NodeLimits.NAME_BYTES) + " for names";
            case HANDLES -> node + " has reached its limit of " + NodeLimits.HANDLES + " handles for one client";
            case WAITING_OPERATIONS -> node + " has reached its limit on operations that wait";
            case CALL_LEVELS -> node + " has reached its limit of " + NodeLimits.CALL_LEVELS + " call levels";
        };
    }

    private String loss(NodeStates roster) {
        for (int needed : new int[] {life, Ids.home(id), other}) {
            if (needed != 0 && roster.isExcluded(needed)) {
                return "node " + Ids.node(needed) + " has been excluded";
            }
        }
        return "a node that it needs has been excluded, or the handle was lost with its connection";
    }
}
