package dev.backchain.runtime.up;

import dev.backchain.config.NodeConfig;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.Counters;
import dev.backchain.protocol.wire.Outcome;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.Report;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.client.ClusterCounters;
import dev.backchain.runtime.client.Controller;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * How each node of a running cluster is, at one moment.
 *
 * @param supervisorIsSilent whether there is a supervisor, and it does not answer
 */
public record ClusterStatus(String collector, OptionalLong supervisorPid, boolean supervisorIsSilent, List<Row> rows) {
    private static final String RUNNING = "running";

    /**
     * One node. Only a running one has counters.
     *
     * @param pid 0 if it has no process, or that is not known
     * @param blocked the nodes that a hold or a partition keeps it from
     * @param death why its process ended unasked; empty if it did not, or no supervisor knows
     */
    public record Row(
            NodeConfig node,
            String state,
            int incarnation,
            long pid,
            Counters counters,
            List<Integer> blocked,
            String death) {
        public boolean runs() {
            return state.equals(RUNNING);
        }

        public long objects() {
            return ClusterCounters.objects(counters);
        }

        public long bookkeeping() {
            return counters.getProxies()
                    + counters.getRemoteBacklinks()
                    + counters.getPins()
                    + counters.getReplicas()
                    + counters.getTableEntries();
        }
    }

    public static ClusterStatus of(RunningCluster cluster) {
        try (Controller controller = cluster.attach()) {
            Client client = controller.client();
            Map<Integer, Report> counters =
                    client.queries().pollAll(Query.newBuilder().setCounters(false));
            Map<Integer, Report> progress =
                    client.queries().pollAll(Query.newBuilder().setProgress(false));
            Map<Integer, Report> vitals =
                    client.queries().pollAll(Query.newBuilder().setVitals(false));
            Optional<Outcome> known = cluster.look();
            Report none = Report.getDefaultInstance();
            List<Row> rows = new ArrayList<>();
            for (NodeConfig node : cluster.config().nodes()) {
                int life = client.nodeStates().life(node.id());
                long pid = known.isPresent()
                        ? known.get().getPids(node.id() - 1)
                        : vitals.getOrDefault(node.id(), none).getVitals().getPid();
                String absence = known.isPresent() && pid == 0 ? "crashed" : "silent";
                rows.add(new Row(
                        node,
                        client.nodeStates().isExcluded(life)
                                ? "excluded"
                                : counters.containsKey(node.id()) ? RUNNING : absence,
                        Ids.incarnation(life),
                        pid,
                        counters.getOrDefault(node.id(), none).getCounters(),
                        progress.getOrDefault(node.id(), none).getProgress().getBlockedList().stream()
                                .distinct()
                                .sorted()
                                .toList(),
                        known.map(outcome -> outcome.getDeaths(node.id() - 1)).orElse("")));
            }
            return new ClusterStatus(
                    cluster.config().collector(),
                    cluster.supervisorPid(),
                    cluster.isSupervised() && known.isEmpty(),
                    rows);
        }
    }
}
