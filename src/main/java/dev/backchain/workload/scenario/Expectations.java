package dev.backchain.workload.scenario;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Fate;
import dev.backchain.protocol.wire.Block;
import dev.backchain.runtime.inspect.HeapView;
import dev.backchain.runtime.inspect.RootPaths;
import dev.backchain.workload.scenario.Statement.ExpectState;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Checks a scenario's expectations against the real heaps, and explains those that are false. */
record Expectations(Cluster cluster, Labels labels, FateTracker fates) {
    private static final int MAX_EXPLAINED = 5;

    void check(ExpectState expected) {
        List<String> wrong = new ArrayList<>();
        RootPaths paths = null;
        for (String label : expected.labels()) {
            Fate fate = fates.of(labels.id(label));
            if (fate.name().equals(expected.state().name())) {
                continue;
            }
            String sentence = "expected " + label + " to be " + expected.state().word() + ", but ";
            if (fate == Fate.LIVE) {
                paths = paths != null ? paths : new RootPaths(view());
                wrong.add(sentence + paths.explain(labels.id(label).bits(), labels::label));
            } else {
                wrong.add(sentence + "it is " + fate.name().toLowerCase(Locale.ROOT));
            }
        }
        if (!wrong.isEmpty()) {
            throw StatementFailure.unexpected(String.join("\n", wrong));
        }
    }

    void check(Statement.ExpectHome expected) {
        int home = fates.homeOf(labels.id(expected.label()));
        if (home != expected.node()) {
            throw StatementFailure.unexpected("expected " + expected.label() + " on node " + expected.node()
                    + ", but it is "
                    + (home == 0
                            ? fates.of(labels.id(expected.label())).name().toLowerCase(Locale.ROOT)
                            : "on node " + home));
        }
    }

    void checkObjects(long expected) {
        long live = cluster.stats().live();
        if (live == expected) {
            return;
        }
        List<String> lines = new ArrayList<>(List.of("expected " + expected + " objects, but there are " + live));
        if (live > expected) {
            HeapView view = view();
            RootPaths paths = new RootPaths(view);
            view.heaps().forEach((life, heap) -> {
                for (Block block : heap.getBlocksList()) {
                    if (HeapView.home(block) == life && lines.size() <= MAX_EXPLAINED) {
                        lines.add(paths.explain(block.getId(), labels::label));
                    }
                }
            });
        }
        throw StatementFailure.unexpected(String.join("\n", lines));
    }

    HeapView view() {
        return HeapView.of(cluster.controller().client());
    }
}
