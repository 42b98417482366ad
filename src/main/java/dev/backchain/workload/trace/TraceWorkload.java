package dev.backchain.workload.trace;

import dev.backchain.cluster.Cluster;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.NodeConfig;
import dev.backchain.runtime.client.ClusterCounters;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.workload.input.InputFile;
import dev.backchain.workload.run.Bulk;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.Workload;
import java.util.Optional;

/** Plays a GarCoSim trace, streaming. Thread T runs on node T mod nodes + 1. */
public final class TraceWorkload implements Workload {
    /** A window's new objects may take this part of the smallest heap. */
    private static final int WINDOWS_PER_HEAP = 32;

    private final InputFile input;
    private final String file;
    private Optional<TraceModel> played = Optional.empty();

    public TraceWorkload(InputFile input) {
        this.input = input;
        this.file = input.name();
    }

    @Override
    public ResolvedConfig plan(ClusterConfig config) {
        return Bulk.plan(config);
    }

    @Override
    public void play(Cluster cluster, Run run) {
        ClusterConfig config = cluster.config();
        long heapBytes = Long.MAX_VALUE;
        for (NodeConfig node : config.nodes()) {
            heapBytes = Math.min(heapBytes, node.heapBytes().orElse(Long.MAX_VALUE));
        }
        Window window = new Window(
                file, cluster.controller().client(), Bulk.itemsPerBatch(config), heapBytes / WINDOWS_PER_HEAP);
        TraceModel model = new TraceModel(file, config.size(), window, run.narrator());
        played = Optional.of(model);
        try {
            ReadAhead.read(input, model);
            model.finish();
        } catch (Window.Failure e) {
            run.fail(String.valueOf(e.getMessage()));
        }
    }

    /** A line may name a member of a dead cycle just as a verdict on it is under way. That shows only afterwards. */
    @Override
    public void settled(Cluster cluster, Run run) {
        for (ClusterCounters.Entry node : cluster.controller().counters().read().entries()) {
            long id = node.counters().getRevived();
            if (id != 0 && cluster.config().without().isEmpty()) {
                throw played.flatMap(model -> model.withId(id))
                        .map(object -> Window.unreachable(file, object.acquiredLine, object))
                        .orElseGet(
                                () -> new InputException(file + ": an object is used after it has become unreachable"));
            }
        }
    }

    @Override
    public String label(long id) {
        return played.flatMap(model -> model.withId(id))
                .map(object -> "O" + object.name)
                .orElseGet(() -> Workload.super.label(id));
    }
}
