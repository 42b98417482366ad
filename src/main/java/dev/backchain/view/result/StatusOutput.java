package dev.backchain.view.result;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.runtime.socket.SupervisorClient;
import dev.backchain.runtime.up.ClusterStatus;
import dev.backchain.runtime.up.ClusterStatus.Row;
import dev.backchain.view.table.Table;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** The status of a running cluster as text or JSON. */
public final class StatusOutput {
    private StatusOutput() {}

    public static void printText(ClusterStatus status, PrintWriter out) {
        long running = status.rows().stream().filter(Row::runs).count();
        out.println(running + " of " + status.rows().size() + " nodes running, collector " + status.collector()
                + (status.supervisorPid().isPresent()
                        ? ", supervisor " + status.supervisorPid().getAsLong()
                        : ""));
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
        for (Row row : status.rows()) {
            boolean runs = row.runs();
            String host = row.node().host().contains(":")
                    ? "[" + row.node().host() + "]"
                    : row.node().host();
            table.row(
                    row.node().id(),
                    row.state(),
                    row.incarnation(),
                    host + ":" + row.node().port(),
                    row.pid() == 0 ? "" : Long.toString(row.pid()),
                    runs ? row.objects() : "",
                    runs ? row.counters().getUsedBytes() : "",
                    runs ? row.bookkeeping() : "",
                    row.blocked().stream().map(String::valueOf).collect(Collectors.joining(" ")));
        }
        table.printText(out);
        List<String> notes = new ArrayList<>();
        status.rows().stream()
                .filter(row -> !row.death().isEmpty())
                .forEach(row -> notes.add("node " + row.node().id() + " died: " + row.death()));
        if (status.supervisorIsSilent()) {
            notes.add(SupervisorClient.describeSilence(status.supervisorPid().orElseThrow()));
        }
        if (!notes.isEmpty()) {
            out.println();
            notes.forEach(out::println);
        }
    }

    public static void printJson(ClusterStatus status, PrintWriter out) {
        JsonResults.print(List.of(status), out, (json, ignored) -> {
            json.writeBooleanField("ok", status.rows().stream().allMatch(Row::runs));
            json.writeStringField("collector", status.collector());
            number(
                    json,
                    "supervisorPid",
                    status.supervisorPid().isPresent(),
                    status.supervisorPid().orElse(0));
            json.writeBooleanField("supervisorSilent", status.supervisorIsSilent());
            json.writeArrayFieldStart("nodes");
            for (Row row : status.rows()) {
                write(json, row);
            }
            json.writeEndArray();
        });
    }

    private static void write(JsonGenerator json, Row row) throws IOException {
        boolean runs = row.runs();
        json.writeStartObject();
        json.writeNumberField("id", row.node().id());
        json.writeStringField("state", row.state());
        json.writeNumberField("incarnation", row.incarnation());
        json.writeStringField("host", row.node().host());
        json.writeNumberField("port", row.node().port());
        number(json, "pid", row.pid() != 0, row.pid());
        number(json, "liveObjects", runs, row.objects());
        number(json, "usedBytes", runs, row.counters().getUsedBytes());
        number(json, "searchMessages", runs, row.counters().getSearchMessages());
        number(json, "bookkeeping", runs, row.bookkeeping());
        json.writeStringField("death", row.death().isEmpty() ? null : row.death());
        json.writeArrayFieldStart("blocked");
        for (int peer : row.blocked()) {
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
}
