package dev.backchain.workload.program;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Transport;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.text.Durations;
import dev.backchain.text.Numbers;
import dev.backchain.text.TextInput;
import dev.backchain.workload.scenario.Line;
import dev.backchain.workload.scenario.Player;
import dev.backchain.workload.scenario.Scenario;
import dev.backchain.workload.scenario.ScenarioParser;
import dev.backchain.workload.scenario.ScenarioWorkload;
import dev.backchain.workload.scenario.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The faults to lay beside a program. Its file is a scenario with only faults and waits, and with two more lines:
 * {@code after 12 calls} waits until the program has made so many, and {@code stall 2ms} lets threads be late by up to
 * that time.
 */
public final class FaultPlan {
    private static final Pattern AFTER = Pattern.compile("(?i)after +(\\S+) +calls?");
    private static final Pattern STALL = Pattern.compile("(?i)stall +(.+)");

    public static final FaultPlan NONE = of("", List.of());

    /** One line of the plan. */
    sealed interface Step {}

    record After(long calls) implements Step {}

    record Stall(Duration longest) implements Step {}

    record Play(Statement statement, String text) implements Step {}

    private final Scenario scenario;
    private final Map<Integer, Step> ownSteps;

    private FaultPlan(Scenario scenario, Map<Integer, Step> ownSteps) {
        this.scenario = scenario;
        this.ownSteps = ownSteps;
    }

    public static FaultPlan of(String name, List<String> lines) {
        return read(TextInput.of(name, String.join("\n", lines)));
    }

    /** Reads the text, and closes it. */
    public static FaultPlan read(TextInput input) {
        StringBuilder rest = new StringBuilder();
        Map<Integer, Step> ownSteps = new HashMap<>();
        try (input) {
            for (String line; (line = input.readLine()) != null; ) {
                Optional<Step> own = parseOwn(line.split("#", -1)[0].strip(), input);
                own.ifPresent(step -> ownSteps.put((int) input.lineNumber(), step));
                // The scenario's parser gets a statement in its place, so that the line keeps its number and its loop.
                rest.append(own.isPresent() ? "wait 0ms" : line).append('\n');
            }
        }
        return new FaultPlan(
                ScenarioParser.parse(input.name(), rest.toString(), ResolvedConfig.vocabulary()), ownSteps);
    }

    /** {@code base} with the file's header applied. */
    public ClusterConfig configure(ClusterConfig base) {
        return scenario.configure(base);
    }

    /** Throws {@link InputException} if such a cluster cannot have these faults. */
    List<Step> stepsFor(ClusterConfig config) {
        List<Step> steps = new ArrayList<>();
        for (Line line : scenario.sizedFor(config.size()).lines()) {
            Step step = ownSteps.getOrDefault(line.number(), new Play(line.statement(), line.text()));
            if (!Player.isFault(line.statement())) {
                throw new InputException(
                        scenario.file(),
                        line.number(),
                        "beside a program there may be only faults, 'wait', 'after N calls' and 'stall TIME'");
            }
            if (step instanceof Stall && config.transport() != Transport.SIM) {
                throw new InputException(scenario.file(), line.number(), "'stall' needs the sim transport");
            }
            steps.add(step);
        }
        if (!steps.isEmpty()) {
            new ScenarioWorkload(scenario).plan(config);
        }
        return steps;
    }

    private static Optional<Step> parseOwn(String text, TextInput input) {
        Matcher after = AFTER.matcher(text);
        Matcher stall = STALL.matcher(text);
        try {
            if (after.matches()) {
                return Optional.of(new After(Numbers.parse("the number of calls", after.group(1), 0, Long.MAX_VALUE)));
            }
            return stall.matches() ? Optional.of(new Stall(Durations.parse(stall.group(1)))) : Optional.empty();
        } catch (InputException e) {
            throw input.error(String.valueOf(e.getMessage()));
        }
    }
}
