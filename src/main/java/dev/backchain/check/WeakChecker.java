package dev.backchain.check;

import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.WeakOperation;
import java.util.function.Consumer;
import java.util.function.IntPredicate;

/** Judges weak references. That none gives a freed or damaged object is judged like any other use of one. */
record WeakChecker(CheckerSettings settings, FaultHistory faults, ShadowGraph graph, Consumer<Finding> findings) {
    /** The home has followed a weak reference, and found this id or 0. */
    void dereferenced(ShadowObject weak, long found, IntPredicate counts) {
        if (weak.doubtful) {
            return;
        }
        if (found != 0 && found != weak.referent) {
            findings.accept(Finding.of(
                    Finding.Kind.WRONG_VALUE,
                    "the weak reference %s gave %s, which is not its referent",
                    weak.id,
                    found));
        }
        ShadowObject referent = graph.find(weak.referent);
        if (found == 0
                && referent != null
                && !referent.condemned
                && mustBeDeadIfCleared()
                && !graph.pathTo(referent, counts).isEmpty()) {
            findings.accept(Finding.of(
                    Finding.Kind.WRONG_VALUE,
                    "the weak reference %s was empty, though a root reached %s",
                    weak.id,
                    referent.id));
        }
    }

    /** Judges the id that a call gives to the program. */
    Checker.Outcome called(Call call) {
        return (status, value) -> {
            boolean makes = call.operation() instanceof WeakOperation.Weak;
            ShadowObject weak = status == Status.OK && value != 0 && settings.ordered()
                    ? graph.find(makes ? value : call.id())
                    : null;
            if (weak != null && !weak.doubtful && weak.referent != (makes ? call.id() : value)) {
                findings.accept(
                        Finding.of(Finding.Kind.WRONG_VALUE, call.describe() + " brought another object", call.id()));
            }
        };
    }

    /**
     * A pass that is broken off may have cleared only some weak references to a dead cycle, which another then revives. The
     * backward search breaks off only when its leader is excluded.
     */
    private boolean mustBeDeadIfCleared() {
        return settings.ordered() && (settings.local() ? faults.exclusions() : faults.changes()) == 0;
    }
}
