package dev.backchain.workload.load;

import dev.backchain.cluster.Cluster;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.runtime.client.AutomaticSearch;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.workload.run.BulkSettings;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.Workload;

/**
 * Builds a program's structure, settles and zeroes the counters; then takes the program's steps. The program runs on
 * node 1, and uses only the public API.
 *
 * @param settleEvery the cluster settles after this many steps; at 1, a collector cannot spread its work over steps
 */
public record StepWorkload(LiveProgram program, int steps, int live, int settleEvery) implements Workload {
    /** A step may need this many elements to work on. */
    public static final int MIN_LIVE = 16;

    /** Settles after each step. */
    public StepWorkload(LiveProgram program, int steps, int live) {
        this(program, steps, live, 1);
    }

    @Override
    public ResolvedConfig plan(ClusterConfig config) {
        if (live < MIN_LIVE) {
            throw new InputException(
                    program + " changes the live objects, so it needs --live " + MIN_LIVE + " or more");
        }
        return BulkSettings.plan(config);
    }

    @Override
    public void play(Cluster cluster, Run run) {
        Runnable step;
        try (AutomaticSearch.Pause paused =
                cluster.controller().automaticSearch().pause()) {
            ObjectFactory factory = new ObjectFactory(cluster, live, run.narrator());
            step = switch (program) {
                case LEAVES -> new TreeProgram(factory, live)::replaceLeaf;
                case ROTATIONS -> new TreeProgram(factory, live)::rotate;
                case GRID -> new GridProgram(factory, live)::wander;
                default -> new ListProgram(factory, live, program)::step;
            };
        }
        cluster.settle();
        cluster.controller().counters().reset();
        run.startMutating();
        for (int done = 0; done < steps; done++) {
            step.run();
            if ((done + 1) % settleEvery == 0) {
                cluster.settle();
            }
            run.narrator().progress("steps", done + 1, steps);
        }
    }
}
