package dev.backchain.study.explore;

import dev.backchain.check.Checker;
import dev.backchain.check.Finding;
import dev.backchain.cluster.Cluster;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.plugin.PlugInException;
import dev.backchain.runtime.client.Controller;
import dev.backchain.runtime.client.LivelockException;
import dev.backchain.runtime.host.EnvironmentFailure;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.runtime.sim.Simulator;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.scenario.Player;
import dev.backchain.workload.scenario.ScenarioParser;
import dev.backchain.workload.scenario.StatementFailure;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** One run of a script in the simulator, just as {@code run} would play it, up to the first thing that goes wrong. */
final class Trial {
    private static final long BASE_EVENT_LIMIT = 1_000_000;
    private static final long EVENTS_PER_STATEMENT = 5_000;
    private static final String ASSERTION_HINT = "; 'run' checks it only with BACKCHAIN_JAVA_OPTS=-ea";

    private final ClusterConfig config;
    private final Simulator simulator;
    private final Controller controller;
    private final Checker checker;
    private final Player player;
    private final List<String> played = new ArrayList<>();
    private boolean skipped;

    private Trial(ClusterConfig config) {
        this.config = config;
        ResolvedConfig resolved = ResolvedConfig.of(config);
        this.controller = Controller.launch(resolved, observer -> new Simulator(resolved, observer).untimed());
        this.simulator = controller.simulator().orElseThrow();
        this.checker = controller.checker().orElseThrow();
        this.player = new Player(Cluster.over(controller), Narrator.SILENT);
        simulator.allowEvents(BASE_EVENT_LIMIT);
    }

    /** If {@code lenient}, a statement that fails is skipped. Otherwise it fails the run. */
    static Outcome run(ClusterConfig config, Script script, boolean lenient) {
        Trial trial = new Trial(config);
        try {
            trial.play(script, lenient);
            trial.controller.endFaults();
            trial.controller.quiescence().settle(Long.MAX_VALUE);
            return trial.outcome(trial.controller.audit().orElseThrow().findings(), "", "");
        } catch (StatementFailure e) {
            return trial.outcome(trial.checker.findings(), Outcome.STATEMENT, String.valueOf(e.getMessage()));
        } catch (Simulator.Runaway e) {
            return trial.outcome(trial.checker.findings(), "runaway", trial.explainRunaway());
        } catch (LivelockException e) {
            return trial.outcome(trial.checker.findings(), "runaway", String.valueOf(e.getMessage()));
        } catch (EnvironmentFailure notCausedBySeed) {
            throw notCausedBySeed;
        } catch (PlugInException e) {
            boolean isAssertion = e.getCause() instanceof AssertionError;
            return trial.outcome(
                    trial.checker.findings(),
                    isAssertion ? "assertion" : "plug-in",
                    e.getMessage() + (isAssertion ? ASSERTION_HINT : ""));
        } catch (AssertionError e) {
            return trial.outcome(trial.checker.findings(), "assertion", explain(e));
        } catch (RuntimeException e) {
            return trial.outcome(trial.checker.findings(), e.getClass().getName(), "a node threw " + e);
        }
    }

    private void play(Script script, boolean lenient) {
        script.begin(simulator);
        ScenarioParser parser = ScenarioParser.interactive(config.size());
        for (String text; checker.findings().isEmpty() && (text = script.next(player)) != null; ) {
            played.add(text);
            simulator.allowEvents(EVENTS_PER_STATEMENT);
            try {
                player.play(parser.parseLine(text).orElseThrow().statement());
            } catch (InputException | StatementFailure e) {
                if (!lenient) {
                    throw e;
                }
                played.remove(played.size() - 1);
                skipped = true;
            }
        }
        player.finish();
    }

    private static String explain(AssertionError broken) {
        String where = Arrays.stream(broken.getStackTrace())
                .findFirst()
                .map(frame -> " at " + frame)
                .orElse("");
        return "an assertion failed" + where + (broken.getMessage() == null ? "" : ": " + broken.getMessage())
                + ASSERTION_HINT;
    }

    private String explainRunaway() {
        // Asking the nodes takes some steps too.
        simulator.allowEvents(BASE_EVENT_LIMIT);
        return LivelockException.SUMMARY + ": the " + config.collector() + " collector "
                + controller.quiescence().describeActivity();
    }

    /** A finding of the checker takes precedence, since any other failure may be its consequence. */
    private Outcome outcome(List<Finding> findings, String kind, String message) {
        return new Outcome(
                config,
                played,
                skipped,
                findings.isEmpty() ? kind : findings.get(0).kind().name(),
                findings.isEmpty() ? message : findings.get(0).describe(player::label),
                simulator.digest(),
                played.size());
    }
}
