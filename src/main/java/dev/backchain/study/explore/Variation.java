package dev.backchain.study.explore;

import dev.backchain.config.ClusterConfig;
import dev.backchain.workload.scenario.ExpectedResult;
import dev.backchain.workload.scenario.Line;
import dev.backchain.workload.scenario.Scenario;
import dev.backchain.workload.scenario.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** A given scenario, as one seed plays it. */
final class Variation {
    private static final int FAULTS_OF_A_KIND = 3;

    private Variation() {}

    /** Slow and lossy links change no scenario's meaning. Other faults do, so with them it expects nothing. */
    static List<String> of(Scenario scenario, RandomChoices dice, ClusterConfig config, Set<FaultKind> sabotage) {
        boolean patient = config.size() > 1 && LinkSpeeds.isNeverTakenForSilence(config);
        LinkSpeeds weather = new LinkSpeeds(dice, config, LinkSpeeds.Climate.MIXED);
        FaultGenerator saboteur = new FaultGenerator(dice, config.size());
        List<String> statements = new ArrayList<>(patient ? weather.start() : List.of());
        if (dice.percent(Mutator.PERCENT_ENCODED)) {
            statements.add("encode");
        }
        int lines = scenario.lines().size();
        for (Line line : scenario.lines()) {
            statements.addAll(sabotage.isEmpty() ? List.of(line.text()) : withoutExpectations(line));
            if (patient && dice.percent(30)) {
                statements.add(weather.change());
            }
            if (config.size() > 1 && sabotage.contains(FaultKind.HOLDS) && dice.below(lines) < FAULTS_OF_A_KIND) {
                statements.addAll(saboteur.breakLinks());
            }
            if (config.size() > 1 && sabotage.contains(FaultKind.CRASHES) && dice.below(2 * lines) < FAULTS_OF_A_KIND) {
                statements.addAll(saboteur.breakNode(dice.among(saboteur.running())));
            }
        }
        statements.addAll(sabotage.isEmpty() ? List.of() : saboteur.mend());
        return statements;
    }

    private static List<String> withoutExpectations(Line line) {
        Statement statement = line.statement();
        String text = line.text();
        if (statement instanceof Statement.ExpectError error) {
            statement = error.statement();
            text = text.replaceFirst("^(\\S+\\s+){3}", "");
        } else if (text.regionMatches(true, 0, "expect", 0, "expect".length())) {
            return List.of();
        }
        Statement inner = statement instanceof Statement.Attempt attempt ? attempt.statement() : statement;
        text = ExpectedResult.strip(inner, text);
        return List.of(
                statement instanceof Statement.Attempt || (!text.contains(":") && !isOperation(inner))
                        ? text
                        : "try " + text);
    }

    /** Of those that may leave out the node that acts. */
    private static boolean isOperation(Statement statement) {
        return statement instanceof Statement.SetSlot
                || statement instanceof Statement.Bind
                || statement instanceof Statement.Unbind
                || statement instanceof Statement.Search;
    }
}
