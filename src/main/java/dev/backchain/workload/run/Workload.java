package dev.backchain.workload.run;

import dev.backchain.cluster.Cluster;
import dev.backchain.config.ClusterConfig;
import dev.backchain.protocol.Ids;
import dev.backchain.runtime.host.ResolvedConfig;

/** Something to play on a cluster. It can be played again on another cluster, but not on two at once. */
public interface Workload {
    /**
     * Resolves the configuration for this workload. Throws {@link dev.backchain.config.InputException} if the workload
     * cannot be played on such a cluster.
     */
    ResolvedConfig plan(ClusterConfig config);

    /** Does the work. The caller heals and settles afterwards. */
    void play(Cluster cluster, Run run);

    /** Called once the cluster has settled for the last time. */
    default void settled(Cluster cluster, Run run) {}

    /** What to call an object in a message. */
    default String label(long id) {
        return Ids.show(id);
    }
}
