package dev.backchain.workload.load;

import dev.backchain.cluster.Cluster;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.runtime.client.AutomaticSearch;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.workload.run.Bulk;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.Workload;

/**
 * Builds a program's structure, settles and zeroes the counters; then takes its steps. It uses the public API alone. The
 * program runs on node 1.
 *
 * @param settleEvery so many steps pass between two settlings; at 1, a collector cannot spread its work over steps
 */
public record ProgramWorkload(LiveProgram program, int steps, int live, int settleEvery) implements Workload {
    /** Room for the longest reach of a step. */
    public static final int LEAST_LIVE = 16;

    /** Settles after each step. */
    public ProgramWorkload(LiveProgram program, int steps, int live) {
        this(program, steps, live, 1);
    }

    @Override
    public ResolvedConfig plan(ClusterConfig config) {
        if (live < LEAST_LIVE) {
            throw new InputException(
                    program + " changes the live objects, so it needs --live " + LEAST_LIVE + " or more");
        }
        return Bulk.plan(config);
    }

    @Override
    public void play(Cluster cluster, Run run) {
        Runnable step;
        try (AutomaticSearch.Pause paused =
                cluster.controller().automaticSearch().pause()) {
            ObjectFactory maker = new ObjectFactory(cluster, live, run.narrator());
            step = switch (program) {
                case LEAVES -> new TreeProgram(maker, live)::replaceLeaf;
                case ROTATIONS -> new TreeProgram(maker, live)::rotate;
                case GRID -> new GridProgram(maker, live)::wander;
                default -> new ListProgram(maker, live, program)::step;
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
