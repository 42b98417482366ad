package dev.backchain.cli;

import dev.backchain.config.InputException;
import dev.backchain.study.ResourceLimits;
import dev.backchain.text.TextInput;
import dev.backchain.workload.program.FaultPlan;
import dev.backchain.workload.program.ProgramCode;
import dev.backchain.workload.program.ProgramWorkload;
import dev.backchain.workload.run.Workload;
import dev.backchain.workload.scenario.Scenario;
import dev.backchain.workload.scenario.ScenarioWorkload;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code backchain run}. */
@Command(
        name = "run",
        mixinStandardHelpOptions = true,
        sortOptions = false,
        description = "Play a scenario, or run a Java program.")
final class RunCommand extends PlayCommand {
    @Parameters(
            arity = "0..1",
            paramLabel = "FILE",
            description = "A scenario, a Program's .java file, or a name that 'examples' lists.")
    @Nullable
    Path file;

    @Mixin
    ProgramOptions program = new ProgramOptions();

    @Option(
            names = "--faults",
            paramLabel = "FILE.scn",
            description = "For a program: faults to lay beside it, as explore saves them.")
    @Nullable
    Path faults;

    @Option(
            names = "--time-limit",
            paramLabel = "TIME",
            description = "For a program: fail after so much real time. Default: 1m.")
    @Nullable
    String timeLimit;

    @Override
    public Integer call() {
        Optional<ProgramCode> code = program.load(file);
        if (code.isPresent()) {
            return run(code.get());
        }
        if (file == null) {
            throw new InputException("run needs a FILE, which is a scenario or a .java file, or else --program CLASS");
        }
        GraphOptions.refuse(faults != null, "--faults", "a scenario");
        GraphOptions.refuse(timeLimit != null, "--time-limit", "a scenario");
        Scenario scenario = Examples.scenario(file, program.parameters());
        return play(scenario.file(), new ScenarioWorkload(scenario), cluster.config(scenario::configure));
    }

    private int run(ProgramCode code) {
        if (faults != null && !Files.exists(faults) && faults.toString().matches("[a-z,]+")) {
            throw new InputException(
                    faults + ": no such file. For run, --faults takes a file; it is explore that makes faults up");
        }
        FaultPlan plan = faults == null ? FaultPlan.NONE : FaultPlan.read(TextInput.open(faults));
        ProgramWorkload workload = new ProgramWorkload(
                code,
                program.parameters(),
                plan,
                ResourceLimits.parse(null, timeLimit == null ? "1m" : timeLimit).timeLimit());
        return ProgramOutput.sendTo(
                json ? spec.commandLine().getErr() : spec.commandLine().getOut(),
                () -> play(code.name(), workload, cluster.config(plan::configure)));
    }

    @Override
    void checkPlanned(Workload workload) {
        if (workload instanceof ScenarioWorkload planned) {
            program.parameters().checkAllUsed(planned.scenario().file());
        }
    }

    @Override
    void checkPlayed(Workload workload) {
        if (workload instanceof ProgramWorkload played && played.reachedItsEnd()) {
            program.parameters().checkAllUsed(played.code().name());
        }
    }
}
