package dev.backchain.study.explore;

import dev.backchain.config.ClusterConfig;
import dev.backchain.workload.scenario.ExpectedResult;
import dev.backchain.workload.scenario.Line;
import dev.backchain.workload.scenario.Scenario;
import dev.backchain.workload.scenario.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Varies a given scenario for one seed, by adding link changes and faults. */
final class ScenarioVariation {
    private static final int EXPECTED_FAULTS = 3;

    private ScenarioVariation() {}

    /**
     * Slow and lossy links do not change what a scenario should do. Other faults do, so with those its expectations are
     * removed.
     */
    static List<String> of(Scenario scenario, RandomChoices random, ClusterConfig config, Set<FaultKind> faultKinds) {
        boolean toleratesSlowLinks = config.size() > 1 && LinkSpeeds.isNeverTakenForSilence(config);
        LinkSpeeds linkSpeeds = new LinkSpeeds(random, config, LinkSpeeds.Profile.MIXED);
        FaultGenerator faults = new FaultGenerator(random, config.size());
        List<String> statements = new ArrayList<>(toleratesSlowLinks ? linkSpeeds.start() : List.of());
        if (random.percent(Mutator.PERCENT_ENCODED)) {
            statements.add("encode");
        }
        int lines = scenario.lines().size();
        for (Line line : scenario.lines()) {
            statements.addAll(faultKinds.isEmpty() ? List.of(line.text()) : withoutExpectations(line));
            if (toleratesSlowLinks && random.percent(30)) {
                statements.add(linkSpeeds.change());
            }
            if (config.size() > 1 && faultKinds.contains(FaultKind.HOLDS) && random.below(lines) < EXPECTED_FAULTS) {
                statements.addAll(faults.breakLinks());
            }
            if (config.size() > 1
                    && faultKinds.contains(FaultKind.CRASHES)
                    && random.below(2 * lines) < EXPECTED_FAULTS) {
                statements.addAll(faults.breakNode(random.among(faults.running())));
            }
            if (faultKinds.contains(FaultKind.PAUSES) && random.below(lines) < EXPECTED_FAULTS) {
                statements.add(faults.pauseOrUnpause());
            }
            if (faultKinds.contains(FaultKind.SKEWS) && random.below(lines) < EXPECTED_FAULTS) {
                statements.add(faults.skew(config.silence()));
            }
        }
        statements.addAll(faultKinds.isEmpty() ? List.of() : faults.repairAll());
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

    /** Whether it is an operation, among the statements that need not start with {@code N:}. */
    private static boolean isOperation(Statement statement) {
        return statement instanceof Statement.SetSlot
                || statement instanceof Statement.Bind
                || statement instanceof Statement.Unbind
                || statement instanceof Statement.Search
                || statement instanceof Statement.Drain;
    }
}
