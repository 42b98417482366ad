package dev.backchain.workload.run;

import dev.backchain.cluster.OperationException;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.NodeOperation;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.SearchStep;
import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.client.Locator;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongFunction;

/** The recorded steps of one backward search, from all nodes, in the order in which they were taken, up to the first root. */
public record RecordedSearch(long from, List<Step> steps) {
    public record Step(int node, SearchStep step) {
        public boolean isProxy() {
            return step.getProxiesList().contains(step.getPopped());
        }
    }

    public static RecordedSearch run(Client client, long id) {
        Batch batch = client.batch(1);
        Locator.Location location = client.locator().locate(id);
        if (location.status() != Status.OK) {
            throw OperationException.of(location.status());
        }
        batch.add(location.life(), new NodeOperation.Search(id));
        Status status = client.await(client.submit(batch)).results().status(0);
        if (status != Status.OK) {
            throw OperationException.of(status);
        }
        List<Step> steps = new ArrayList<>();
        for (int before = -1; steps.size() > before; ) {
            before = steps.size();
            client.queries()
                    .askAll(Query.newBuilder().setSteps(true))
                    .forEach((node, report) ->
                            report.getSteps().getStepsList().forEach(step -> steps.add(new Step(node, step))));
        }
        steps.sort(
                Comparator.comparingLong((Step taken) -> taken.step.getNumber()).thenComparingInt(Step::node));
        // Nodes search side by side, so others may have gone on after one had met a root.
        long beforeRoot =
                steps.stream().takeWhile(taken -> !taken.step.getRooted()).count();
        return new RecordedSearch(id, steps.stream().limit(beforeRoot + 1).toList());
    }

    /** The objects as they came off the handle stack; proxies are left out. */
    public List<String> order(LongFunction<String> names) {
        return steps.stream()
                .filter(taken -> !taken.isProxy())
                .map(taken -> names.apply(taken.step.getPopped()))
                .toList();
    }

    /** Whether some node took more steps than it records. */
    public boolean isAbridged() {
        return steps.stream().anyMatch(taken -> taken.step.getLaterStepsOmitted());
    }

    public boolean foundRoot() {
        return steps.stream().anyMatch(taken -> taken.step.getRooted());
    }

    /** What the search has shown, in a sentence. */
    public String conclusion(LongFunction<String> names) {
        String label = names.apply(from);
        if (!foundRoot()) {
            return "no root was found: " + label + " is garbage, unless a silent node holds it";
        }
        Step last = steps.get(steps.size() - 1);
        return last.step.getOnlyPinned()
                ? "a root reaches " + label + ", but that root is only a pin: node " + last.node + " keeps "
                        + names.apply(last.step.getPopped()) + " for a message in flight. Search again after settle"
                : "a root reaches " + label + ": it is live";
    }
}
