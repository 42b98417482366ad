package dev.backchain.view.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.cluster.Cluster;
import dev.backchain.config.Transport;
import dev.backchain.dsm.Observer;
import dev.backchain.node.Probe;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.message.MessageType;
import dev.backchain.runtime.client.Controller;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.launch.Transports;
import dev.backchain.view.result.ResultText;
import dev.backchain.view.table.Table;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.RunResult;
import dev.backchain.workload.run.Workload;
import dev.backchain.workload.scenario.Scenario;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Records one cluster, and writes the report.
 *
 * <pre>{@code
 * Recorder recorder = new Recorder(ResolvedConfig.of(config));
 * try (Cluster cluster = recorder.start()) {
 *     // Use the cluster; or, with a scenario:
 *     // recorder.show(scenario);
 *     // Run.play(workload, cluster, recorder.narrator(Narrator.SILENT));
 *     recorder.write(Path.of("report.html"), "my test", List.of("what went wrong"), Ids::show);
 * }
 * }</pre>
 *
 * To start the cluster in another way, pass the recorder as its {@link ClusterObserver}, if it takes one, and {@link #follow}
 * its controller.
 */
public final class Recorder implements ClusterObserver {
    /** What is left of ten million bytes after the page's own code, with room to spare. */
    private static final int MOST_DATA_BYTES = 8_500_000;

    private static final int MOST_FAILURES = 50;

    private final ResolvedConfig blueprint;
    private final Recording film = new Recording();
    private final Listing script = new Listing();
    private final GarbageCount garbage = new GarbageCount();
    private final MessageCatalog catalog;
    private final AtomicLongArray sentByKind = new AtomicLongArray(MessageType.CODES);
    private volatile boolean inside;
    private @Nullable PollingRecorder poller;

    public Recorder(ResolvedConfig blueprint) {
        this.blueprint = blueprint;
        this.catalog = new MessageCatalog(blueprint.collector());
    }

    /** Starts the cluster, with the recorder on it. */
    public Cluster start() {
        Controller controller = Transports.launch(blueprint, this);
        follow(controller);
        return Cluster.over(controller);
    }

    /** Call once, as soon as the cluster has started. Nodes that are not in this JVM are polled from now on. */
    public void follow(Controller controller) {
        film.start(Clocks.of(controller), blueprint.config().size());
        controller.faults().onFault(fault -> film.add(new RecordedEvent.Broken(fault)));
        controller.faults().onFault(fault -> garbage.noteFault());
        controller.checker().ifPresent(garbage::ask);
        poller = new PollingRecorder(controller.client(), film);
        if (!inside) {
            poller.start();
        }
    }

    /** Lists the whole scenario, with its comments, and not only the lines that were played. */
    public void show(Scenario scenario) {
        script.read(scenario);
    }

    /** A narrator that tells the recorder, and then {@code next}. */
    public Narrator narrator(Narrator next) {
        return new ForwardingNarrator(next) {
            @Override
            public void statement(int line, String text) {
                pollIfOutside();
                script.begin(line, text);
                film.begin(line, text);
                super.statement(line, text);
            }

            @Override
            public void say(String text) {
                script.say(text);
                super.say(text);
            }

            @Override
            public void ended() {
                pollIfOutside();
                script.end();
                film.end();
                super.ended();
            }
        };
    }

    /** Writes the report of a workload's run. */
    public void write(Path file, String title, Workload workload, RunResult result) {
        StringWriter summary = new StringWriter();
        ResultText.print(result, new PrintWriter(summary));
        write(file, title, result.failures(), workload::label, summary.toString());
    }

    /**
     * Writes the report of all that has happened, and makes the file's folder if need be. Best called before the cluster
     * is closed, so that a run that was sampled or polled can be given a last look.
     *
     * @param failures what went wrong; empty if nothing did
     * @param labels what to call an object; {@link Ids#show} will do
     */
    public void write(Path file, String title, List<String> failures, LongFunction<String> labels) {
        write(file, title, failures, labels, "");
    }

    @Override
    public void observe(int life, Observer.Event event, long id, long first, long second) {
        garbage.note(event);
    }

    @Override
    public Probe probe(int life) {
        inside = true;
        return new NodeRecorder(life, film, garbage, sentByKind, catalog);
    }

    private void pollIfOutside() {
        if (!inside && poller != null && film.isDetailed()) {
            poller.poll(-1);
        }
    }

    private void write(Path file, String title, List<String> failures, LongFunction<String> labels, String summary) {
        PollingRecorder last = Objects.requireNonNull(poller, "the recorder follows no cluster");
        last.stop();
        if (!inside || !film.isDetailed()) {
            last.poll(film.isDetailed() ? -1 : garbage.now());
        }
        Json.Fields heading = json -> writeHeading(json, title, failures, summary);
        Recording.Take take = film.take();
        String data = data(heading, take, labels);
        for (boolean sparing = true; data.getBytes(StandardCharsets.UTF_8).length > MOST_DATA_BYTES; sparing = false) {
            List<RecordedEvent> fewer = Recording.thin(take.moments(), sparing);
            take = new Recording.Take(
                    sparing || fewer.size() < take.moments().size() ? fewer : List.of(), 0, take.shown());
            data = data(heading, take, labels);
        }
        OutputFile.write(file, Page.RUN.html(data));
    }

    private static String data(Json.Fields heading, Recording.Take take, LongFunction<String> labels) {
        return Json.object(json -> {
            heading.write(json);
            new RecordingJson(json, take).write(labels);
        });
    }

    private void writeHeading(JsonGenerator json, String title, List<String> failures, String summary)
            throws IOException {
        json.writeStringField("title", Json.clip(title));
        Json.settings(json, blueprint.config());
        json.writeBooleanField("polled", !inside);
        json.writeBooleanField("virtualTime", blueprint.config().transport() == Transport.SIM);
        Json.strings(
                json,
                "failures",
                failures.stream().limit(MOST_FAILURES).map(Json::clip).toList());
        json.writeStringField("summary", summary);
        script.write(json);
        Table kinds = new Table("message", "sent");
        for (int kind = 0; kind < MessageType.CODES; kind++) {
            if (sentByKind.get(kind) > 0) {
                kinds.row(catalog.name(kind), sentByKind.get(kind));
            }
        }
        Json.table(json, "kinds", kinds);
    }
}
