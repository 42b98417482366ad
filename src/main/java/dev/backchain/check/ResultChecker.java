package dev.backchain.check;

import dev.backchain.protocol.Cell;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.AccessOperation;
import dev.backchain.protocol.operation.AccessOperation.Add;
import dev.backchain.protocol.operation.AccessOperation.Compare;
import dev.backchain.protocol.operation.AccessOperation.Load;
import dev.backchain.protocol.operation.AccessOperation.ReadBytes;
import dev.backchain.protocol.operation.AccessOperation.Size;
import dev.backchain.protocol.operation.AccessOperation.Store;
import dev.backchain.protocol.operation.AccessOperation.WriteBytes;
import dev.backchain.protocol.operation.MoveOperation;
import dev.backchain.protocol.operation.NameOperation;
import dev.backchain.protocol.operation.ObjectOperation;
import dev.backchain.protocol.operation.Operation;
import dev.backchain.protocol.operation.OperationFamily;
import dev.backchain.protocol.operation.WeakOperation;
import java.util.function.Consumer;
import java.util.function.IntPredicate;

/** Picks for each call the rules that judge its result. Whether a failure was allowed is for {@link ErrorOracle}. */
final class ResultChecker {
    private static final Checker.Outcome NOT_JUDGED = (status, value) -> {};

    private final boolean ordered;
    private final ShadowGraph graph;
    private final LinearizabilityChecker linearizability;
    private final AtomicUpdateChecker atomics;
    private final NameChecker names;
    private final WeakChecker weak;
    private final ChangeWaitChecker changeWaits;
    private final IntPredicate isWrittenOff;
    private final Consumer<Finding> findings;

    ResultChecker(
            boolean ordered,
            ShadowGraph graph,
            LinearizabilityChecker linearizability,
            AtomicUpdateChecker atomics,
            NameChecker names,
            WeakChecker weak,
            IntPredicate isWrittenOff,
            Consumer<Finding> findings) {
        this.ordered = ordered;
        this.graph = graph;
        this.linearizability = linearizability;
        this.atomics = atomics;
        this.names = names;
        this.weak = weak;
        this.changeWaits = new ChangeWaitChecker(graph, findings);
        this.isWrittenOff = isWrittenOff;
        this.findings = findings;
    }

    Checker.Outcome called(Call call) {
        Operation operation = call.operation();
        if (graph.isDoubtful(call.id()) && call.family() != OperationFamily.NAME) {
            return NOT_JUDGED;
        }
        if (operation instanceof Store store) {
            return access(call, store.cell(), true, call.stored(store.cell(), store.value()));
        } else if (operation instanceof Load load) {
            return access(call, load.cell(), false, 0);
        } else if (operation instanceof AccessOperation.AwaitChange await) {
            return both(access(call, await.cell(), false, 0), changeWaits.called(call, await));
        } else if (operation instanceof NameOperation.ListNames) {
            return names.listed(call);
        } else if (operation instanceof Compare compare) {
            return both(access(call, compare.cell(), false, 0), atomic(call));
        } else if (operation instanceof Add || operation instanceof ReadBytes || operation instanceof WriteBytes) {
            return atomic(call);
        } else if (operation instanceof Size) {
            ShadowObject shadow = ordered ? graph.find(call.id()) : null;
            return shadow == null
                    ? NOT_JUDGED
                    : expect(
                            call,
                            Size.result(shadow.slots.length, shadow.scalarBytes),
                            " was not the size that it was allocated with");
        } else if (operation instanceof ObjectOperation.Send) {
            return expect(call, call.id(), " brought another object");
        } else if (operation instanceof WeakOperation) {
            return weak.called(call);
        } else if (operation instanceof MoveOperation.Home) {
            return home(call);
        }
        return call.family() == OperationFamily.NAME ? name(call) : NOT_JUDGED;
    }

    /** Call when the cluster has settled with no fault in force. */
    void settled() {
        names.settle();
        changeWaits.settled();
    }

    /** For a call whose only right result is known when it is made. */
    private Checker.Outcome expect(Call call, long expected, String otherwise) {
        return (status, value) -> {
            if (status == Status.OK && value != expected) {
                findings.accept(Finding.of(Finding.Kind.WRONG_VALUE, call.describe() + otherwise, call.id()));
            }
        };
    }

    /** It must be the home at its call, unless the object has arrived somewhere since. */
    private Checker.Outcome home(Call call) {
        ShadowObject shadow = ordered ? graph.find(call.id()) : null;
        if (shadow == null) {
            return NOT_JUDGED;
        }
        int home = shadow.home;
        int arrivals = shadow.arrivals;
        return (status, value) -> {
            if (status == Status.OK && value != home && arrivals == shadow.arrivals) {
                findings.accept(
                        Finding.of(Finding.Kind.WRONG_VALUE, call.describe() + " named another node", call.id()));
            }
        };
    }

    private Checker.Outcome access(Call call, Cell cell, boolean isStore, long stored) {
        ShadowObject shadow = ordered ? graph.find(call.id()) : null;
        if (shadow == null || (cell.isSlot() && cell.index() >= shadow.slots.length)) {
            return NOT_JUDGED;
        }
        LinearizabilityChecker.Access access =
                linearizability.called(call.id(), cell, isStore, stored, shadow.value(cell));
        return (status, value) -> linearizability.returned(access, status == Status.OK, value);
    }

    private Checker.Outcome atomic(Call call) {
        boolean isGone = isWrittenOff.test(graph.home(call.id())) || (ordered && graph.find(call.id()) == null);
        return isGone ? NOT_JUDGED : atomics.called(call);
    }

    private Checker.Outcome name(Call call) {
        ShadowObject bound = call.id() == 0 ? null : graph.find(call.id());
        if (bound != null) {
            bound.everNamed = true;
        }
        return names.called(call);
    }

    private static Checker.Outcome both(Checker.Outcome first, Checker.Outcome second) {
        return (status, value) -> {
            first.returned(status, value);
            second.returned(status, value);
        };
    }
}
