package dev.backchain.cluster;

import dev.backchain.config.Limits;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.Refusal;
import dev.backchain.protocol.Shortage;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.AccessOperation;
import dev.backchain.protocol.operation.ObjectOperation;
import dev.backchain.protocol.operation.Operation;
import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.client.NodeStates;
import dev.backchain.runtime.host.ChosenPlans;
import dev.backchain.text.Durations;
import dev.backchain.text.Numbers;
import dev.backchain.text.Sizes;
import dev.backchain.text.Suggest;
import java.time.Duration;
import java.util.concurrent.CancellationException;

/**
 * What a program has asked for, kept so that an error can name the node, the operation and the object.
 *
 * @param life the life that acts
 * @param id the object, or 0
 * @param other a further life that it needs, such as the receiver of a send or the home of a slot's new target; or 0
 */
record OperationDescription(Operation operation, int life, long id, int other) implements Awaited {
    OperationDescription(Operation operation, int life, long id) {
        this(operation, life, id, operation.answerer(life));
    }

    @Override
    public RuntimeException failure(Status status, long value, Client client) {
        return switch (status) {
            case OUT_OF_RANGE ->
                new IndexOutOfBoundsException(
                        cannot("it has " + Numbers.count(value, ((AccessOperation) operation).unit())));
            case OUT_OF_MEMORY -> failure(status, shortage(value, client.sharesJvmWithChecker()));
            case UNREACHABLE ->
                failure(
                        status,
                        value == 0
                                ? OperationException.cause(status)
                                : "it needs node " + Ids.node((int) value) + ", which does not answer");
            case FREED ->
                failure(
                        status,
                        operation instanceof AccessOperation.AwaitChange
                                ? "the object has been freed; waiting for a change does not keep it alive"
                                : OperationException.cause(status));
            case REFUSED -> failure(status, refusal(Refusal.of(value), client.plans()));
            case LOST -> failure(status, loss(client.nodeStates()));
            default -> failure(status, OperationException.cause(status));
        };
    }

    @Override
    public OperationException timedOut(Duration limit, Client client, Batch batch) {
        String waitsFor = operation instanceof ObjectOperation.Watch
                ? "Cluster.why says what keeps it"
                : operation instanceof AccessOperation.AwaitChange
                        ? "no write to it has been reported"
                        : "it still waits for node " + Ids.node(client.culprit(batch));
        return new OperationException(
                OperationException.Kind.TIMED_OUT,
                "node " + Ids.node(life) + " did not " + wording() + " within " + Durations.format(limit) + ": "
                        + waitsFor);
    }

    @Override
    public CancellationException cancelled() {
        return new CancellationException(cannot("the operation has been cancelled"));
    }

    @Override
    public String describeWait() {
        return "for node " + Ids.node(life) + " to " + wording();
    }

    /** Such as {@code node 2: read word 0 of 1:1}. */
    String describeCall() {
        return "node " + Ids.node(life) + ": " + wording();
    }

    String cannot(String cause) {
        return "node " + Ids.node(life) + " cannot " + wording() + ": " + cause;
    }

    private OperationException failure(Status status, String cause) {
        return new OperationException(OperationException.Kind.valueOf(status.name()), cannot(cause));
    }

    private String wording() {
        return operation.describe(Ids.show(id), Suggest.quote(operation.name()));
    }

    private static String refusal(Refusal reason, ChosenPlans plans) {
        return switch (reason) {
            case BY_COLLECTOR -> OperationException.cause(Status.REFUSED);
            case COLLECTOR_LACKS_WEAK_REFERENCES -> plans.collectorName() + " does not support weak references";
            case COLLECTOR_CANNOT_MOVE -> plans.collectorName() + " cannot move objects";
            case PROTOCOL_CANNOT_MOVE -> plans.protocolName() + " cannot move objects";
            case NOT_A_WEAK_REFERENCE -> "that is an ordinary object, and no weak reference";
            case WEAK_REFERENCE_HAS_NO_CONTENTS -> "that is a weak reference, which has no slots or scalars";
            case WEAK_REFERENCE_STAYS_WITH_REFERENT -> "a weak reference stays with its referent; move that instead";
            case DRAINING -> "a node that is being drained takes no new objects";
            case NO_OTHER_NODE -> "there is no other node to take its objects";
        };
    }

    private static String shortage(long value, boolean sharesJvmWithChecker) {
        String node = "node " + Ids.node(Shortage.life(value));
        return switch (Shortage.of(value)) {
            case HEAP -> "the heap of " + node + " is full, even after collecting and compacting";
            case HEAP_STILL_COLLECTING -> "the heap of " + node + " is full, and collecting has not made room in time";
            case JVM ->
                "the JVM of " + node + " has no room for more; " + Limits.suggestMoreMemory(0)
                        + (sharesJvmWithChecker
                                ? ", or leave out the checker, which keeps a copy of every object in the same JVM"
                                : "");
            case NAMES -> node + " has reached its limit of " + Sizes.format(NodeLimits.NAME_BYTES) + " for names";
            case HANDLES -> node + " has reached its limit of " + NodeLimits.HANDLES + " handles for one client";
            case WAITING_OPERATIONS -> node + " has reached its limit on operations that wait";
            case CALL_LEVELS -> node + " has reached its limit of " + NodeLimits.CALL_LEVELS + " call levels";
        };
    }

    private String loss(NodeStates roster) {
        // Once objects move, the node in an id says nothing about the home.
        for (int needed : roster.hasMoves() ? new int[] {life} : new int[] {life, Ids.home(id), other}) {
            if (needed != 0 && roster.isExcluded(needed)) {
                return "node " + Ids.node(needed) + " has been excluded";
            }
        }
        return "a node that it needs has been excluded, or the handle was lost with its connection";
    }
}
