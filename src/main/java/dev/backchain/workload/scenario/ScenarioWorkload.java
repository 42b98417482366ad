package dev.backchain.workload.scenario;

import dev.backchain.cluster.Cluster;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.Workload;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Plays a scenario to its end, or to the first statement that fails. A false expectation does not stop it. */
public final class ScenarioWorkload implements Workload {
    private final Scenario unsized;
    private @Nullable Player player;

    public ScenarioWorkload(Scenario scenario) {
        this.unsized = scenario;
    }

    public Scenario scenario() {
        return unsized;
    }

    /** The caller has already applied the scenario's header to {@code config}. */
    @Override
    public ResolvedConfig plan(ClusterConfig config) {
        Scenario scenario = unsized.sizedFor(config.size());
        scenario.check(config.size());
        for (Line line : scenario.lines()) {
            if (Player.needsSimulator(line.statement()) && config.transport() != Transport.SIM) {
                throw scenario.error(
                        line,
                        "'" + line.text().split("\\s", 2)[0].toLowerCase(Locale.ROOT) + "' needs the sim transport");
            }
        }
        ResolvedConfig resolved = ResolvedConfig.of(config);
        for (Line line : scenario.lines()) {
            if (line.statement() instanceof Statement.Search
                    && !resolved.collector().searchesBackward()) {
                throw scenario.error(
                        line,
                        "'search' follows backlinks, which the " + config.collector() + " collector does not keep");
            }
        }
        return resolved;
    }

    @Override
    public void play(Cluster cluster, Run run) {
        Scenario scenario = unsized.sizedFor(cluster.config().size());
        Player playing = new Player(cluster, run.narrator());
        player = playing;
        if (scenario.lines().isEmpty()) {
            run.narrator().warn(scenario.file() + ": warning: it has no statements");
            return;
        }
        for (Line line : scenario.lines()) {
            run.narrator().statement(line.number(), line.text());
            if (!attempt(() -> playing.play(line.statement()), line, run)) {
                return;
            }
        }
        attempt(playing::finish, scenario.lines().get(scenario.lines().size() - 1), run);
    }

    /** Returns whether the scenario can go on. */
    private boolean attempt(Runnable statement, Line line, Run run) {
        try {
            statement.run();
            return true;
        } catch (StatementFailure failure) {
            String cause = String.valueOf(failure.getMessage());
            cause.lines().forEach(text -> run.narrator().say("FAILED: " + text));
            run.fail(unsized.file() + ":" + line.number() + ": "
                    + line.explain(cause).replace("\n", "\n  "));
            return failure.isExpectation();
        }
    }

    @Override
    public String label(long id) {
        return player == null ? Workload.super.label(id) : player.label(id);
    }
}
