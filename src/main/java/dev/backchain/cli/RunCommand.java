package dev.backchain.cli;

import dev.backchain.workload.scenario.Scenario;
import dev.backchain.workload.scenario.ScenarioWorkload;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code backchain run}. */
@Command(name = "run", mixinStandardHelpOptions = true, sortOptions = false, description = "Play a scenario.")
final class RunCommand extends PlayCommand {
    @Parameters(paramLabel = "FILE.scn", description = "The scenario, or the name of one that 'examples' lists.")
    Path file = Path.of("");

    @Override
    public Integer call() {
        Scenario scenario = Examples.scenario(file);
        return play(scenario.file(), new ScenarioWorkload(scenario), cluster.config(scenario::configure));
    }
}
