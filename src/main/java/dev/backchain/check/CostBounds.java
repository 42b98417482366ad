package dev.backchain.check;

import dev.backchain.check.Finding.Kind;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.AccessOperation;
import dev.backchain.protocol.operation.OperationFamily;
import java.util.ArrayList;
import java.util.List;

/** Bounds on messages and bookkeeping, from what the program and the faults have given the cluster to do. */
final class CostBounds {

    /** Two surveys and their answers, the announcement, the old home's withdrawal, and their corrections. */
    private static final int PER_NAME_AND_NODE = 12;

    /** A question and its answer, each counted at both ends. */
    private static final int PER_SEARCH_AND_BLOCK = 4;

    private final CheckerSettings settings;
    private final long nodes;
    private final FaultHistory faults;
    private long operations;
    private long nameCalls;
    private long loads;
    private long references;
    private long givenUp;

    /** What moves may have cost, beyond the references that they send. */
    private long extra;

    private long mostNames;
    private boolean hasWeakLinks;
    private long mostObjects;

    CostBounds(CheckerSettings settings, FaultHistory faults) {
        this.settings = settings;
        this.nodes = settings.nodes();
        this.faults = faults;
    }

    void started(int count) {
        operations += count;
    }

    void observe(Event event, int objects) {
        references += event == Event.SENT ? 1 : 0;
        loads += event == Event.LOADED ? 1 : 0;
        hasWeakLinks |= event == Event.WEAK_MADE;
        mostObjects = Math.max(mostObjects, objects);
    }

    void called(Call call) {
        extra += call.family() == OperationFamily.MOVE ? 12 : 0;
        nameCalls += call.family() == OperationFamily.NAME ? 1 : 0;
        // A wait for a change takes no room in a window, so it has not been counted. Stopping it is a second operation.
        operations += call.operation() instanceof AccessOperation.AwaitChange ? 2 : 0;
    }

    /** Each holder pauses, registers anew and releases. The references in the slots are sent, and the names announced. */
    void moveStarted(int slots) {
        operations++;
        references += nodes + slots;
        extra += 12 + 6 * nodes + PER_NAME_AND_NODE * nodes * mostNames;
    }

    /** {@code names} is how many may be bound now. */
    void returned(Status status, int names) {
        givenUp += status == Status.UNREACHABLE || status == Status.REFUSED ? 1 : 0;
        mostNames = Math.max(mostNames, names);
    }

    List<Finding> judge(ClusterCosts spent, long objects, long underWay, boolean heapWasFull) {
        List<Finding> findings = new ArrayList<>();
        limit(findings, "messages for the program", spent.programMessages(), programMessages());
        limit(findings, "waiting records", spent.waits(), waits(objects, underWay));
        // Renewals grow with time, whatever the program does, and so do the rounds that a full heap asks for.
        if (!heapWasFull && !settings.hasLeases()) {
            long others = spent.collectorMessages() - spent.searchMessages();
            limit(findings, "messages for references", others, referenceMessages());
        }
        if (settings.local()) {
            limit(findings, "search messages", spent.searchMessages(), searchMessages());
            limit(findings, "table entries", spent.tableEntries(), (double) mostObjects * mostObjects * nodes * nodes);
        }
        return findings;
    }

    /** Requests and answers, and an invalidation and its answer for each replica that a load has made. */
    private double programMessages() {
        return 2 * operations
                + 2 * loads
                + (extra == 0 ? 0 : extra + 4 * references)
                + PER_NAME_AND_NODE * nodes * (nameCalls + faults.exclusions() * mostNames);
    }

    /** For each view, each node sends every other an acknowledgement of the barrier. A restart makes two views. */
    private double referenceMessages() {
        return settings.references().messagesPerCopy() * references
                + (hasWeakLinks ? searchMessages() : 0)
                + 2 * nodes * nodes * faults.exclusions();
    }

    /** At worst, each operation has everything searched once, and each fault once by every node. */
    private double searchMessages() {
        return (double) PER_SEARCH_AND_BLOCK * (operations + nodes * faults.changes()) * (mostObjects + nodes);
    }

    /** What has been given up may still be waiting. So may a queue for each object, and a record for each name. */
    private double waits(long objects, long underWay) {
        return extra
                + objects
                + 2 * (underWay + givenUp)
                + nodes * mostNames
                + faults.silentPairs() * (mostNames + Math.min(nameCalls, faults.namesRemembered()));
    }

    private static void limit(List<Finding> findings, String what, long spent, double allowed) {
        if (spent > allowed) {
            findings.add(Finding.of(
                    Kind.COST, "there are " + spent + " " + what + ", where " + (long) allowed + " should do"));
        }
    }
}
