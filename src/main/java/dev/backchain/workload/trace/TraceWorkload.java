package dev.backchain.workload.trace;

import dev.backchain.cluster.Cluster;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.NodeConfig;
import dev.backchain.runtime.client.ClusterCounters;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.workload.input.InputFile;
import dev.backchain.workload.run.BulkSettings;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.Workload;
import java.util.Optional;

/** Plays a GarCoSim trace, streaming. Thread T runs on node T mod nodes + 1. */
public final class TraceWorkload implements Workload {
    /** A window's new objects may take the smallest heap's size divided by this. */
    private static final int WINDOWS_PER_HEAP = 32;

    private final InputFile input;
    private final String file;
    private Optional<TraceModel> lastModel = Optional.empty();

    public TraceWorkload(InputFile input) {
        this.input = input;
        this.file = input.name();
    }

    @Override
    public ResolvedConfig plan(ClusterConfig config) {
        return BulkSettings.plan(config);
    }

    @Override
    public void play(Cluster cluster, Run run) {
        ClusterConfig config = cluster.config();
        long heapBytes = Long.MAX_VALUE;
        for (NodeConfig node : config.nodes()) {
            heapBytes = Math.min(heapBytes, node.heapBytes().orElse(Long.MAX_VALUE));
        }
        ReplayWindow window = new ReplayWindow(
                file, cluster.controller().client(), BulkSettings.itemsPerBatch(config), heapBytes / WINDOWS_PER_HEAP);
        TraceModel model = new TraceModel(file, config.size(), window, run.narrator());
        lastModel = Optional.of(model);
        try {
            ReadAhead.read(input, model);
            model.finish();
        } catch (ReplayWindow.Failure e) {
            run.fail(String.valueOf(e.getMessage()));
        }
    }

    /**
     * A line may use a member of a dead cycle just while the collector is deciding to free it. The nodes report that
     * only afterwards.
     */
    @Override
    public void settled(Cluster cluster, Run run) {
        for (ClusterCounters.Entry node : cluster.controller().counters().read().entries()) {
            long id = node.counters().getRevived();
            if (id != 0 && cluster.config().without().isEmpty()) {
                throw lastModel
                        .flatMap(model -> model.withId(id))
                        .map(object -> ReplayWindow.unreachable(file, object.acquiredLine, object))
                        .orElseGet(
                                () -> new InputException(file + ": an object is used after it has become unreachable"));
            }
        }
    }

    @Override
    public String label(long id) {
        return lastModel
                .flatMap(model -> model.withId(id))
                .map(object -> "O" + object.name)
                .orElseGet(() -> Workload.super.label(id));
    }
}
