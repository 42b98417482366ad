package dev.backchain.workload.load;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Program;
import dev.backchain.runtime.client.AutomaticSearch;
import dev.backchain.workload.run.Narrator;
import java.util.function.LongConsumer;

/**
 * Builds the structure of a {@link LiveProgram}, and then takes its steps. It runs on node 1.
 *
 * @param settleEvery the cluster settles after this many steps; at 1, a collector cannot spread its work over steps
 * @param stepCosts hears the visits of each step, with those of the settling that follows it
 */
record StepProgram(LiveProgram kind, int steps, int live, int settleEvery, Narrator narrator, LongConsumer stepCosts)
        implements Program {
    @Override
    public void run(Cluster cluster) {
        Runnable step = build(cluster);
        cluster.startMeasuring();
        long visited = 0;
        for (int done = 1; done <= steps; done++) {
            step.run();
            if (done % settleEvery == 0) {
                cluster.settle();
            }
            long before = visited;
            visited = cluster.controller().counters().visited();
            stepCosts.accept(visited - before);
            narrator.progress("steps", done, steps);
        }
    }

    /** Returns what takes one step. */
    private Runnable build(Cluster cluster) {
        try (AutomaticSearch.Pause paused =
                cluster.controller().automaticSearch().pause()) {
            ObjectFactory factory = new ObjectFactory(cluster, live, narrator);
            return switch (kind) {
                case LEAVES -> new TreeProgram(factory, live)::replaceLeaf;
                case ROTATIONS -> new TreeProgram(factory, live)::rotate;
                case GRID -> new GridProgram(factory, live)::wander;
                default -> new ListProgram(factory, live, kind)::step;
            };
        }
    }
}
