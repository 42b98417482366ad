package dev.backchain.view.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.config.ClusterConfig;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.node.Probe;
import dev.backchain.protocol.Cell;
import dev.backchain.protocol.Frame;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.runtime.client.CallLog;
import dev.backchain.runtime.client.Controller;
import dev.backchain.runtime.client.Fault;
import dev.backchain.runtime.host.ChosenPlans;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.RunResult;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Writes every event of a run to a file as it happens, one JSON object a line. docs/reports.md has the format. */
final class EventLog implements ClusterObserver, AutoCloseable {
    /** Increase this only when a type or a field is removed, or changes its meaning. */
    private static final int VERSION = 1;

    private final Path file;
    private final JsonGenerator json;
    private final MessageCatalog catalog;
    private final LongFunction<String> labels;

    /** The objects that the current statement has allocated. Their labels are known only when it has ended. */
    private final LongArrayList unlabelled = new LongArrayList();

    private LongSupplier clock = () -> 0;
    private boolean inStatement;
    private @Nullable IOException failure;

    EventLog(Path file, String title, ClusterConfig config, LongFunction<String> labels) {
        this.file = file;
        this.catalog = new MessageCatalog(ChosenPlans.of(config));
        this.labels = labels;
        try {
            json = Json.FACTORY.createGenerator(OutputFile.open(file)).setRootValueSeparator(null);
        } catch (IOException e) {
            throw OutputFile.failure(file, e);
        }
        write("start", 0, out -> {
            out.writeStringField("format", "backchain-events");
            out.writeNumberField("version", VERSION);
            out.writeStringField("title", title);
            out.writeNumberField("nodes", config.size());
            out.writeStringField("transport", config.transport().toString());
            out.writeStringField("collector", config.collector());
            out.writeNumberField("seed", config.seed());
        });
    }

    synchronized void follow(Controller controller) {
        clock = ClusterClock.of(controller);
        controller.faults().onFault(this::writeFault);
    }

    Narrator narrator(Narrator next) {
        return new ForwardingNarrator(next) {
            @Override
            public void statement(int line, String text) {
                writeLabels(true);
                write("statement", 0, out -> {
                    out.writeNumberField("line", line);
                    out.writeStringField("text", text);
                });
                super.statement(line, text);
            }

            @Override
            public Optional<CallLog.Listener> callListener() {
                CallLog.Listener own = (site, what) -> write("call", 0, out -> {
                    out.writeStringField("thread", Thread.currentThread().getName());
                    out.writeStringField("file", site.getFileName());
                    out.writeNumberField("line", site.getLineNumber());
                    out.writeStringField("text", what);
                });
                return Optional.of(own.and(super.callListener()));
            }

            @Override
            public void ended() {
                writeLabels(false);
                super.ended();
            }
        };
    }

    void finish(RunResult result) {
        write("end", 0, out -> {
            out.writeBooleanField("ok", result.ok());
            Json.strings(out, "failures", result.failures());
        });
    }

    @Override
    public synchronized void observe(int life, Event event, long id, long first, long second) {
        if (!event.isAboutObject()) {
            return;
        }
        if (event == Event.ALLOCATED && inStatement) {
            unlabelled.add(id);
        }
        String type = event == Event.HELD && first < 0
                ? "released"
                : event.name().toLowerCase(Locale.ROOT).replace('_', '-');
        write(type, life, out -> {
            out.writeStringField("object", Ids.show(id));
            switch (event) {
                case ALLOCATED -> out.writeNumberField("slots", first);
                case SENT, INCREMENT_SENT -> out.writeNumberField("to", Ids.node((int) first));
                case RECEIVED, INCREMENT_READ, COUNTED_OUT -> out.writeNumberField("from", Ids.node((int) first));
                case LAPSED -> out.writeNumberField("holder", Ids.node((int) first));
                case STORED, LOADED -> writeCell(Cell.of((int) first), second);
                case BYTES_STORED, BYTES_LOADED -> {
                    out.writeNumberField("offset", first >>> Integer.SIZE);
                    out.writeNumberField("length", (int) first);
                }
                default -> {}
            }
        });
    }

    @Override
    public Probe probe(int life) {
        FrameNumbering numbering = new FrameNumbering();
        return new Probe() {
            @Override
            public void sent(int to, Frame frame) {
                if (numbering.isNew(to, frame)) {
                    writeMessages(life, "to", to, frame.sequence(), frame.records());
                }
            }

            @Override
            public void handling(int from, Records records) {
                writeMessages(life, "from", from, numbering.next(from), records);
            }
        };
    }

    /**
     * Throws if any line could not be written. The error is kept until now, because it may have come up on a node's
     * thread.
     */
    @Override
    public synchronized void close() {
        try {
            json.close();
        } catch (IOException e) {
            failure = e;
        }
        if (failure != null) {
            throw OutputFile.failure(file, failure);
        }
    }

    private void writeCell(Cell cell, long value) throws IOException {
        json.writeNumberField(cell.unit(), cell.index());
        if (cell.isSlot()) {
            json.writeStringField("target", value == 0 ? null : Ids.show(value));
        } else {
            json.writeNumberField("value", value);
        }
    }

    private synchronized void writeMessages(int life, String direction, int peer, long sequence, Records records) {
        for (RecordReader record = records.reader(); record.next(); ) {
            for (MessageCatalog.Summary message : catalog.summarize(record)) {
                write(direction.equals("to") ? "message-sent" : "message-handled", life, out -> {
                    out.writeNumberField(direction, Ids.node(peer));
                    out.writeNumberField("frame", sequence);
                    out.writeStringField("kind", message.kind());
                    if (message.about() != 0) {
                        out.writeStringField("object", Ids.show(message.about()));
                    }
                    if (message.pass() != 0) {
                        out.writeStringField("pass", SnapshotJson.pass(message.pass()));
                    }
                });
            }
        }
    }

    private void writeFault(Fault fault) {
        write("fault", fault.life(), out -> {
            out.writeStringField("kind", fault.kind().word());
            Json.numbers(out, "peers", fault.peers());
        });
    }

    private synchronized void writeLabels(boolean statementFollows) {
        inStatement = statementFollows;
        for (long id : unlabelled.toLongArray()) {
            write("label", 0, out -> {
                out.writeStringField("object", Ids.show(id));
                out.writeStringField("label", labels.apply(id));
            });
        }
        unlabelled.clear();
    }

    private synchronized void write(String type, int life, Json.Fields fields) {
        if (failure != null || json.isClosed()) {
            return;
        }
        try {
            json.writeStartObject();
            json.writeStringField("type", type);
            json.writeNumberField("nanos", clock.getAsLong());
            if (life != 0) {
                json.writeNumberField("node", Ids.node(life));
                json.writeNumberField("incarnation", Ids.incarnation(life));
            }
            fields.write(json);
            json.writeEndObject();
            json.writeRaw('\n');
        } catch (IOException e) {
            failure = e;
        }
    }
}
