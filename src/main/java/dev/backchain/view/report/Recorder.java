package dev.backchain.view.report;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Stats;
import dev.backchain.config.Transport;
import dev.backchain.dsm.Observer;
import dev.backchain.node.Probe;
import dev.backchain.protocol.Ids;
import dev.backchain.runtime.client.CallLog;
import dev.backchain.runtime.client.Controller;
import dev.backchain.runtime.host.CallSites;
import dev.backchain.runtime.host.ClusterObserver;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.launch.Transports;
import dev.backchain.view.result.ResultText;
import dev.backchain.workload.program.ProgramCode;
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
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.function.Predicate;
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
    /** A report should stay under ten million bytes. This leaves room for the page's own code. */
    private static final int MAX_DATA_BYTES = 8_500_000;

    private static final int MAX_FAILURES = 50;

    /** A scenario starts each line about a failed statement with this. */
    private static final String FAILED = "FAILED: ";

    private final ResolvedConfig resolved;
    private final Recording recording = new Recording();
    private final Listing listing = new Listing();
    private final GarbageCount garbage = new GarbageCount();
    private final FindingRecorder findings = new FindingRecorder(recording);
    private final MessageCatalog catalog;

    private volatile Predicate<StackTraceElement> isListed = site -> false;
    private volatile boolean hasProbes;
    private @Nullable PollingRecorder poller;
    private @Nullable Controller followed;

    public Recorder(ResolvedConfig resolved) {
        this.resolved = resolved;
        this.catalog = new MessageCatalog(resolved.plans());
    }

    /** Starts the cluster, with the recorder on it. */
    public Cluster start() {
        Controller controller = Transports.launch(resolved, this);
        follow(controller);
        return Cluster.over(controller);
    }

    /** Call once, as soon as the cluster has started. Nodes that are not in this JVM are polled from now on. */
    public void follow(Controller controller) {
        recording.start(ClusterClock.of(controller), resolved.config().size());
        controller.faults().onFault(fault -> recording.add(new RecordedEvent.FaultInjected(fault)));
        controller.faults().onFault(fault -> garbage.noteFault());
        controller.checker().ifPresent(garbage::useChecker);
        controller.checker().ifPresent(findings::useChecker);
        followed = controller;
        poller = new PollingRecorder(controller.client(), recording);
        if (!hasProbes) {
            poller.start();
        }
    }

    /** Lists the whole scenario, with its comments, and not only the lines that were played. */
    public void show(Scenario scenario) {
        listing.read(scenario);
    }

    /** Lists a program's source, so that the page can mark the line of each call. */
    public void show(ProgramCode program) {
        listing.read(program.source());
        isListed = program::isInSource;
    }

    /** Makes a step of each call, for as long as the run is small enough to keep every event. */
    public CallLog.Listener callListener() {
        return new CallLog.Listener() {
            @Override
            public boolean wantsCalls() {
                return recording.isDetailed();
            }

            @Override
            public void called(StackTraceElement site, String what) {
                findings.flush();
                recording.begin(
                        isListed.test(site) ? site.getLineNumber() : 0,
                        Thread.currentThread().getName() + ", " + CallSites.show(site) + ": " + what);
            }
        };
    }

    /** A narrator that passes everything to the recorder, and then to {@code next}. */
    public Narrator narrator(Narrator next) {
        return new ForwardingNarrator(next) {
            @Override
            public void statement(int line, String text) {
                pollIfNoProbes();
                findings.flush();
                listing.begin(line, text);
                recording.begin(line, text);
                super.statement(line, text);
            }

            @Override
            public Optional<CallLog.Listener> callListener() {
                return Optional.of(Recorder.this.callListener().and(super.callListener()));
            }

            @Override
            public void say(String text) {
                listing.say(text);
                if (text.startsWith(FAILED)) {
                    recording.addFailure(text.substring(FAILED.length()));
                }
                super.say(text);
            }

            @Override
            public void ended() {
                pollIfNoProbes();
                findings.flush();
                listing.end();
                recording.end();
                super.ended();
            }
        };
    }

    /** Writes the report of a workload's run. */
    public void write(Path file, String title, Workload workload, RunResult result) {
        result.audit().ifPresent(findings::audited);
        StringWriter summary = new StringWriter();
        ResultText.print(result, new PrintWriter(summary));
        write(file, title, result.failures(), workload::label, summary.toString(), result.stats());
    }

    /**
     * Writes the report of all that has happened, and makes the file's folder if need be. Best called before the cluster
     * is closed, so that a run that was sampled or polled gets a final snapshot.
     *
     * @param failures what went wrong; empty if nothing did
     * @param labels what to call an object; {@link Ids#show} will do
     */
    public void write(Path file, String title, List<String> failures, LongFunction<String> labels) {
        write(file, title, failures, labels, "", lastStats());
    }

    @Override
    public void observe(int life, Observer.Event event, long id, long first, long second) {
        garbage.note(event);
        findings.observed(life);
    }

    @Override
    public Probe probe(int life) {
        hasProbes = true;
        return new NodeRecorder(life, recording, garbage, findings, catalog);
    }

    /** Null if the cluster is closed or broken. */
    private @Nullable Stats lastStats() {
        try {
            return followed == null ? null : Cluster.over(followed).stats();
        } catch (RuntimeException e) {
            return null;
        }
    }

    private void pollIfNoProbes() {
        if (!hasProbes && poller != null && recording.isDetailed()) {
            poller.poll(-1);
        }
    }

    private void write(
            Path file,
            String title,
            List<String> failures,
            LongFunction<String> labels,
            String summary,
            @Nullable Stats stats) {
        PollingRecorder last = Objects.requireNonNull(poller, "the recorder follows no cluster");
        last.stop();
        if (!hasProbes || !recording.isDetailed()) {
            last.poll(recording.isDetailed() ? -1 : garbage.countNow());
        }
        findings.flush();
        Json.Fields heading = json -> {
            writeHeading(json, title, failures, summary);
            CostTables.write(json, stats);
        };
        Recording.Contents contents = recording.contents();
        String data = data(heading, contents, labels);
        for (boolean keepFaults = true;
                data.getBytes(StandardCharsets.UTF_8).length > MAX_DATA_BYTES;
                keepFaults = false) {
            List<RecordedEvent> fewer = Recording.thin(contents.events(), keepFaults);
            contents = new Recording.Contents(
                    keepFaults || fewer.size() < contents.events().size() ? fewer : List.of(), 0, contents.shown());
            data = data(heading, contents, labels);
        }
        OutputFile.write(file, Page.RUN.html(data));
    }

    private static String data(Json.Fields heading, Recording.Contents contents, LongFunction<String> labels) {
        return Json.object(json -> {
            heading.write(json);
            new RecordingJson(json, contents, labels).write();
        });
    }

    private void writeHeading(JsonGenerator json, String title, List<String> failures, String summary)
            throws IOException {
        json.writeStringField("title", Json.clip(title));
        Json.settings(json, resolved.config());
        json.writeBooleanField("polled", !hasProbes);
        json.writeBooleanField("countsWereReset", recording.wereCountsReset());
        json.writeBooleanField("virtualTime", resolved.config().transport() == Transport.SIM);
        Json.strings(
                json,
                "failures",
                failures.stream().limit(MAX_FAILURES).map(Json::clip).toList());
        json.writeStringField("summary", summary);
        listing.write(json);
    }
}
