package dev.backchain.runtime.up;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.config.NodeConfig;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.wire.Counters;
import dev.backchain.protocol.wire.Outcome;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.Report;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.client.Controller;
import dev.backchain.study.JsonResults;
import dev.backchain.view.table.Table;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.Collectors;

/** How each node of a running cluster is, at one moment. */
public record ClusterStatus(String collector, OptionalLong supervisorPid, List<Row> rows) {
    private static final String RUNNING = "running";

    /**
     * One node. Only a running one has counters.
     *
     * @param pid 0 if it has no process, or that is not known
     * @param blocked the nodes that a hold or a partition keeps it from
     */
    public record Row(
            NodeConfig node, String state, int incarnation, long pid, Counters counters, List<Integer> blocked) {
        long objects() {
            return counters.getAllocated() - counters.getFreed();
        }

        long bookkeeping() {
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
            Map<Integer, Report> counters = poll(client, Query.newBuilder().setCounters(false));
            Map<Integer, Report> progress = poll(client, Query.newBuilder().setProgress(false));
            Map<Integer, Report> vitals = poll(client, Query.newBuilder().setVitals(false));
            Optional<Outcome> known = cluster.look();
            Report none = Report.getDefaultInstance();
            List<Row> rows = new ArrayList<>();
            for (NodeConfig node : cluster.config().nodes()) {
                int life = client.roster().life(node.id());
                long pid = known.isPresent()
                        ? known.get().getPids(node.id() - 1)
                        : vitals.getOrDefault(node.id(), none).getVitals().getPid();
                String absence = known.isPresent() && pid == 0 ? "crashed" : "silent";
                rows.add(new Row(
                        node,
                        client.roster().isExcluded(life)
                                ? "excluded"
                                : counters.containsKey(node.id()) ? RUNNING : absence,
                        Ids.incarnation(life),
                        pid,
                        counters.getOrDefault(node.id(), none).getCounters(),
                        progress.getOrDefault(node.id(), none).getProgress().getBlockedList().stream()
                                .distinct()
                                .sorted()
                                .toList()));
            }
            return new ClusterStatus(cluster.config().collector(), cluster.supervisorPid(), rows);
        }
    }

    public void printText(PrintWriter out) {
        long running = rows.stream().filter(row -> row.state.equals(RUNNING)).count();
        out.println(running + " of " + rows.size() + " nodes running, collector " + collector
                + (supervisorPid.isPresent() ? ", supervisor " + supervisorPid.getAsLong() : ""));
        out.println();
        Table table = new Table(
                "node",
                "state",
                "incarnation",
                "address",
                "pid",
                "objects",
                "used bytes",
                "bookkeeping",
                "cut off from");
        for (Row row : rows) {
            boolean runs = row.state.equals(RUNNING);
            String host = row.node.host().contains(":") ? "[" + row.node.host() + "]" : row.node.host();
            table.row(
                    row.node.id(),
                    row.state,
                    row.incarnation,
                    host + ":" + row.node.port(),
                    row.pid == 0 ? "" : Long.toString(row.pid),
                    runs ? row.objects() : "",
                    runs ? row.counters.getUsedBytes() : "",
                    runs ? row.bookkeeping() : "",
                    row.blocked.stream().map(String::valueOf).collect(Collectors.joining(" ")));
        }
        table.printText(out);
    }

    public void printJson(PrintWriter out) {
        JsonResults.print(List.of(this), out, (json, status) -> {
            json.writeBooleanField("ok", rows.stream().allMatch(row -> row.state.equals(RUNNING)));
            json.writeStringField("collector", collector);
            number(json, "supervisorPid", supervisorPid.isPresent(), supervisorPid.orElse(0));
            json.writeArrayFieldStart("nodes");
            for (Row row : rows) {
                write(json, row);
            }
            json.writeEndArray();
        });
    }

    private static void write(JsonGenerator json, Row row) throws IOException {
        boolean runs = row.state.equals(RUNNING);
        json.writeStartObject();
        json.writeNumberField("id", row.node.id());
        json.writeStringField("state", row.state);
        json.writeNumberField("incarnation", row.incarnation);
        json.writeStringField("host", row.node.host());
        json.writeNumberField("port", row.node.port());
        number(json, "pid", row.pid != 0, row.pid);
        number(json, "liveObjects", runs, row.objects());
        number(json, "usedBytes", runs, row.counters.getUsedBytes());
        number(json, "searchMessages", runs, row.counters.getSearchMessages());
        number(json, "bookkeeping", runs, row.bookkeeping());
        json.writeArrayFieldStart("blocked");
        for (int peer : row.blocked) {
            json.writeNumber(peer);
        }
        json.writeEndArray();
        json.writeEndObject();
    }

    private static void number(JsonGenerator json, String name, boolean known, long value) throws IOException {
        if (known) {
            json.writeNumberField(name, value);
        } else {
            json.writeNullField(name);
        }
    }

    private static Map<Integer, Report> poll(Client client, Query.Builder query) {
        return client.poll(query, Controller.PATIENCE_NANOS, client.roster().running());
    }
}
