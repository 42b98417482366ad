package dev.backchain.check;

import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.AccessOperation.AwaitChange;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import java.util.function.Consumer;

/** Judges the calls that wait for a word to change: none may end too early, and none may miss its change. */
final class ChangeWaitChecker {
    private final ShadowGraph graph;
    private final Consumer<Finding> findings;

    /** By the number of the call. */
    private final Long2ObjectMap<Call> open = new Long2ObjectLinkedOpenHashMap<>(0);

    private long calls;

    ChangeWaitChecker(ShadowGraph graph, Consumer<Finding> findings) {
        this.graph = graph;
        this.findings = findings;
    }

    Checker.Outcome called(Call call, AwaitChange await) {
        long number = ++calls;
        open.put(number, call);
        return (status, value) -> {
            open.remove(number);
            if (status == Status.OK && value == await.from()) {
                report(call, " ended with the value that it was to wait out");
            }
        };
    }

    /** Call when the cluster has settled with no fault in force. */
    void settled() {
        for (Call call : open.values()) {
            AwaitChange await = (AwaitChange) call.operation();
            ShadowObject shadow = graph.find(call.id());
            if (graph.isDoubtful(call.id())) {
                continue;
            }
            if (shadow == null || shadow.freed) {
                report(call, " still waits, though the object is gone");
            } else if (shadow.value(await.cell()) != await.from()) {
                report(call, " still waits, though the word has changed");
            }
        }
    }

    private void report(Call call, String what) {
        findings.accept(Finding.of(Finding.Kind.WRONG_VALUE, call.describe() + what, call.id()));
    }
}
