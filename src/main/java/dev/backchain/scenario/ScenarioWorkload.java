package dev.backchain.scenario;

import dev.backchain.cluster.Cluster;
import dev.backchain.config.ClusterConfig;
import dev.backchain.host.Blueprint;
import dev.backchain.run.Run;
import dev.backchain.run.Workload;
import org.jspecify.annotations.Nullable;

/** Plays a scenario to its end, or to the first statement that fails. A false expectation does not stop it. */
public final class ScenarioWorkload implements Workload {
    private final Scenario scenario;
    private @Nullable Player player;

    public ScenarioWorkload(Scenario scenario) {
        this.scenario = scenario;
    }

    public Scenario scenario() {
        return scenario;
    }

    /** The scenario's header has already been applied. */
    @Override
    public Blueprint plan(ClusterConfig config) {
        scenario.check(config.size());
        return Blueprint.of(config);
    }

    @Override
    public void play(Cluster cluster, Run run) {
        Player playing = new Player(cluster, run.narrator());
        player = playing;
        for (Line line : scenario.lines()) {
            run.narrator().statement(line.number(), line.text());
            try {
                playing.play(line.statement());
            } catch (StatementFailure failure) {
                String cause = String.valueOf(failure.getMessage());
                cause.lines().forEach(text -> run.narrator().say("FAILED: " + text));
                run.fail(scenario.file() + ":" + line.number() + ": " + cause.replace("\n", "\n  "));
                if (!failure.isExpectation()) {
                    return;
                }
            }
        }
    }

    @Override
    public String label(long id) {
        return player == null ? Workload.super.label(id) : player.label(id);
    }
}
