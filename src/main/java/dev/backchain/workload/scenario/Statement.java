package dev.backchain.workload.scenario;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * One statement of a scenario. Nodes count from 1. In {@link SetSlot}, {@link Drop}, {@link Bind}, {@link Unbind},
 * {@link Enter} and {@link Leave}, {@code node} is {@link #ANY_NODE} when the line has no {@code N:}.
 */
public sealed interface Statement {
    /** The line leaves the choice of node to the runner. */
    int ANY_NODE = 0;

    /** The label that it introduces, if any. */
    default @Nullable String defines() {
        if (this instanceof NewAll it) {
            return it.group;
        }
        if (this instanceof Weak it) {
            return it.label;
        }
        return this instanceof New it
                ? it.label
                : this instanceof Get it ? it.as : this instanceof Lookup it ? it.as : null;
    }

    /** {@code N: new a slots=2 bytes=8} */
    record New(int node, String label, int slots, int bytes) implements Statement {}

    /** {@code N: send a M} */
    record Send(int node, String label, int to) implements Statement {}

    /** {@code N: set a.0 b}; the target is null for {@code null}. */
    record SetSlot(
            int node, String label, int slot, @Nullable String target) implements Statement {}

    /**
     * {@code N: get a.0 as k}. If {@code compares} is set, the slot must point to {@code expected}, which may be null.
     */
    record Get(
            int node,
            String label,
            int slot,
            boolean compares,
            @Nullable String expected,
            @Nullable String as) implements Statement {
        public Get(int node, String label, int slot, boolean compares, @Nullable String expected) {
            this(node, label, slot, compares, expected, null);
        }
    }

    /** {@code N: write a 42} */
    record Write(int node, String label, long value) implements Statement {}

    /** {@code N: read a = 42} */
    record Read(int node, String label, OptionalLong expected) implements Statement {}

    /** {@code N: cas a 1 2 = true} */
    record Compare(int node, String label, long expected, long value, Optional<Boolean> outcome) implements Statement {}

    /** {@code N: cas a.0 b c = true}; either label is null for {@code null}. */
    record CompareSlot(
            int node,
            String label,
            int slot,
            @Nullable String expected,
            @Nullable String target,
            Optional<Boolean> outcome)
            implements Statement {}

    /** {@code N: add a 5 = 7} */
    record Add(int node, String label, long delta, OptionalLong before) implements Statement {}

    /** {@code N: slots a = 2}, or without {@code inSlots} {@code N: scalar-bytes a = 8} */
    record Size(int node, String label, boolean inSlots, OptionalLong expected) implements Statement {}

    /** {@code N: write-bytes a 0 c0ffee} */
    record WriteBytes(int node, String label, int offset, String hex) implements Statement {}

    /** {@code N: read-bytes a 0 3 = c0ffee} */
    record ReadBytes(int node, String label, int offset, int length, Optional<String> expectedHex)
            implements Statement {}

    /** One of a node's bulk calls. In its lists, the label of a group stands for all the group's objects. */
    sealed interface Bulk extends Statement {}

    /** {@code N: new-all g 100 slots=2 bytes=8}, which makes {@code g[0]} to {@code g[99]}. */
    record NewAll(int node, String group, int count, int slots, int bytes) implements Bulk {}

    /** {@code N: send-all a b g M} */
    record SendAll(int node, List<String> labels, int to) implements Bulk {}

    /** {@code N: set-all a.0 b a.1 null} */
    record SetAll(int node, List<SetSlot> writes) implements Bulk {}

    /** {@code N: drop-all a b g} */
    record DropAll(int node, List<String> labels) implements Bulk {}

    /** {@code cancel} */
    record Cancel() implements Statement {}

    /** {@code watch a} */
    record Watch(String label) implements Statement {}

    /** {@code N: watch-change a 0} */
    record WatchChange(int node, String label, long from) implements Statement {}

    /** {@code N: names} */
    record ListNames(int node) implements Statement {}

    /** {@code encode} */
    record Encode() implements Statement {}

    /** {@code N: drop a b} */
    record Drop(int node, List<String> labels) implements Statement {}

    /** {@code N: bind NAME a} */
    record Bind(int node, String name, String label) implements Statement {}

    /** {@code N: unbind NAME} */
    record Unbind(int node, String name) implements Statement {}

    /** {@code N: lookup NAME as k} */
    record Lookup(int node, String name, @Nullable String as) implements Statement {
        public Lookup(int node, String name) {
            this(node, name, null);
        }
    }

    /** {@code N: weak w a} */
    record Weak(int node, String label, String referent) implements Statement {}

    /** {@code N: deref w = a}. If {@code compares} is set, it must give {@code expected}, which may be null. */
    record Deref(
            int node,
            String label,
            boolean compares,
            @Nullable String expected) implements Statement {}

    /** {@code N: move a M} */
    record Move(int node, String label, int to) implements Statement {}

    /** {@code N: home a} */
    record Home(int node, String label) implements Statement {}

    /** {@code drain N} */
    record Drain(int node) implements Statement {}

    /** {@code N: compact} */
    record Compact(int node) implements Statement {}

    /** {@code N: enter} */
    record Enter(int node) implements Statement {}

    /** {@code N: leave} */
    record Leave(int node) implements Statement {}

    /** {@code settle} */
    record Settle() implements Statement {}

    /** {@code check} */
    record Check() implements Statement {}

    /** {@code wait 200ms} */
    record Wait(Duration duration) implements Statement {}

    /** {@code hold A B} */
    record Hold(int from, int to) implements Statement {}

    /** {@code resume A B} */
    record Resume(int from, int to) implements Statement {}

    /** {@code partition 1 2 | 3}: two groups or more, none empty, no node twice. */
    record Partition(List<List<Integer>> groups) implements Statement {}

    /** {@code heal} */
    record Heal() implements Statement {}

    /** {@code reconnect A B} */
    record Reconnect(int a, int b) implements Statement {}

    /** {@code pause N}, {@code unpause N} */
    record Pause(int node, boolean on) implements Statement {}

    /** {@code skew N 30s}; the jump may be negative. */
    record Skew(int node, Duration jump) implements Statement {}

    /** {@code crash N} */
    record Crash(int node) implements Statement {}

    /** {@code exclude N via M}: only M is told, or every node if it is {@link #ANY_NODE}. */
    record Exclude(int node, int via) implements Statement {
        public Exclude(int node) {
            this(node, ANY_NODE);
        }
    }

    /** {@code link A B 20ms loss=10%} */
    record SetLink(int from, int to, Duration latency, int lossPercent) implements Statement {}

    /** {@code delay A B 5ms frame=2} */
    record DelayFrame(int from, int to, Duration duration, int frame) implements Statement {}

    /** {@code try STATEMENT}, or {@code start STATEMENT} if it does not wait. The operation may fail. */
    record Attempt(Statement statement, boolean waits) implements Statement {}

    /** {@code restart N} */
    record Restart(int node) implements Statement {}

    /** {@code window 8} */
    record SetWindow(int operations) implements Statement {}

    /** {@code client 2} */
    record ActAs(int client) implements Statement {}

    /** {@code detach 2} */
    record Detach(int client) implements Statement {}

    /** {@code gc on}, {@code gc off} */
    record Gc(boolean on) implements Statement {}

    /** {@code search a} */
    record Search(String label) implements Statement {}

    /** {@code why a} */
    record Why(String label) implements Statement {}

    /** {@code show} */
    record Show() implements Statement {}

    /** {@code expect live a b}, and likewise {@code freed} and {@code lost}. */
    record ExpectState(State state, List<String> labels) implements Statement {}

    /** {@code expect home a M} */
    record ExpectHome(String label, int node) implements Statement {}

    /** {@code expect objects 7} */
    record ExpectObjects(long count) implements Statement {}

    /** {@code expect order a c d b} */
    record ExpectOrder(List<String> labels) implements Statement {}

    /** {@code expect error KIND STATEMENT}; the statement is never another expectation. */
    record ExpectError(ErrorKind kind, Statement statement) implements Statement {}

    /** What has become of an object. */
    enum State {
        LIVE,
        FREED,
        LOST;

        /** The word in a scenario. */
        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** How a statement can fail. */
    enum ErrorKind {
        OUT_OF_MEMORY,
        LOST,
        UNREACHABLE,
        NO_SUCH_NAME,
        REFUSED;

        /** The word in a scenario. */
        public String word() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }
}
