package dev.backchain.workload.scenario;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.MarkingTable;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.SearchStep;
import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import dev.backchain.view.table.Table;
import dev.backchain.workload.run.Bulk;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.Collectors;

/** A backward search from one object, with the steps of all nodes in one order. */
record ShownSearch(long from, List<Step> steps) {
    private static final int MAX_ROWS = 200;

    record Step(int node, SearchStep step) {
        boolean isProxy() {
            return Ids.homeNode(step.getPopped()) != node;
        }
    }

    static ShownSearch run(Client client, long id) {
        Batch batch = client.batch(1);
        batch.search(Ids.home(id), id);
        Bulk.require(client, client.submit(batch));
        List<Step> steps = new ArrayList<>();
        client.askAll(Query.newBuilder().setSteps(true))
                .forEach((node, report) ->
                        report.getSteps().getStepsList().forEach(step -> steps.add(new Step(node, step))));
        steps.sort(
                Comparator.comparingLong((Step taken) -> taken.step.getNumber()).thenComparingInt(Step::node));
        return new ShownSearch(id, steps);
    }

    /** The objects as they came off the handle stack; proxies are left out. */
    List<String> order(LongFunction<String> names) {
        return steps.stream()
                .filter(taken -> !taken.isProxy())
                .map(taken -> names.apply(taken.step.getPopped()))
                .toList();
    }

    List<String> describe(LongFunction<String> names) {
        Table table = new Table("step", "node", "popped", "then", "handle stack", "marking table");
        for (int i = 0; i < Math.min(steps.size(), MAX_ROWS); i++) {
            Step taken = steps.get(i);
            LongFunction<String> here = id -> names.apply(id) + (Ids.homeNode(id) == taken.node ? "" : "'");
            MarkingTable after = taken.step.getTable();
            table.row(
                    i + 1,
                    taken.node,
                    here.apply(taken.step.getPopped()),
                    outcome(taken.step, here),
                    list(after.getHandleStackList(), here),
                    list(after.getEntriesList(), id -> here.apply(id) + (isDone(after, id) ? "*" : "")));
        }
        StringWriter text = new StringWriter();
        table.printText(new PrintWriter(text));
        List<String> lines = new ArrayList<>(text.toString().lines().toList());
        if (steps.size() > MAX_ROWS) {
            lines.add("and " + (steps.size() - MAX_ROWS) + " more steps");
        }
        lines.add("(the stack's top is on the right; * done"
                + (steps.stream().anyMatch(Step::isProxy) ? "; ' a proxy)" : ")"));
        return lines;
    }

    boolean foundRoot() {
        return steps.stream().anyMatch(taken -> taken.step.getRooted());
    }

    private static boolean isDone(MarkingTable table, long id) {
        return !table.getHandleStackList().contains(id);
    }

    private static String outcome(SearchStep step, LongFunction<String> names) {
        if (step.getRooted()) {
            return "a root: live";
        }
        List<String> parts = new ArrayList<>();
        if (step.getPushedCount() > 0) {
            parts.add(
                    step.getPushedCount() > 8
                            ? "push " + step.getPushedCount()
                            : "push " + list(step.getPushedList(), names));
        }
        step.getHoldersList().forEach(holder -> parts.add("ask node " + Ids.node(holder)));
        return parts.isEmpty() ? "nothing new" : String.join(", ", parts);
    }

    private static String list(List<Long> ids, LongFunction<String> names) {
        return ids.isEmpty() ? "-" : ids.stream().map(names::apply).collect(Collectors.joining(" "));
    }
}
