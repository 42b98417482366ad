package dev.backchain.view.result;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.MarkingTable;
import dev.backchain.protocol.wire.SearchStep;
import dev.backchain.view.table.Table;
import dev.backchain.workload.run.RecordedSearch.Step;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;
import java.util.stream.Collectors;

/** A backward search as a table of its steps. */
final class SearchText {
    private static final int MAX_ROWS = 200;

    private SearchText() {}

    static List<String> lines(List<Step> steps, LongFunction<String> names) {
        Table table = new Table("step", "node", "popped", "then", "handle stack", "marking table");
        for (int i = 0; i < Math.min(steps.size(), MAX_ROWS); i++) {
            Step taken = steps.get(i);
            LongFunction<String> nameOnNode =
                    id -> names.apply(id) + (taken.step().getProxiesList().contains(id) ? "'" : "");
            MarkingTable after = taken.step().getTable();
            table.row(
                    i + 1,
                    taken.node(),
                    nameOnNode.apply(taken.step().getPopped()),
                    outcome(taken.step(), nameOnNode),
                    list(after.getHandleStackList(), nameOnNode),
                    list(after.getEntriesList(), id -> nameOnNode.apply(id) + (isDone(after, id) ? "*" : "")));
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

    private static boolean isDone(MarkingTable table, long id) {
        return !table.getHandleStackList().contains(id);
    }

    private static String outcome(SearchStep step, LongFunction<String> names) {
        if (step.getRooted()) {
            return step.getOnlyPinned() ? "a root: a pin in flight" : "a root: live";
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
