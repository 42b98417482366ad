package dev.backchain.workload.load;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Program;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.text.ParameterValues;
import dev.backchain.workload.program.FaultPlan;
import dev.backchain.workload.program.ProgramCode;
import dev.backchain.workload.program.ProgramWorkload;
import dev.backchain.workload.run.BulkSettings;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.Workload;
import java.util.List;

/**
 * Plays a {@link StepProgram}. Its handles stay open, because freeing the live heap is no part of what it measures. */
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
        Program stepper = new StepProgram(program, steps, live, settleEvery, run.narrator(), run::noteStep);
        ProgramCode code = new ProgramCode(program.toString(), List.of(), () -> stepper);
        new ProgramWorkload(code, ParameterValues.none(), FaultPlan.NONE, Limits.MAX_DURATION)
                .keepingHandles()
                .play(cluster, run);
    }
}
