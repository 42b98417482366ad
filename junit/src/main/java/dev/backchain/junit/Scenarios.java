package dev.backchain.junit;

import dev.backchain.cluster.Cluster;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.view.report.Recorder;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.RunResult;
import dev.backchain.workload.scenario.Scenario;
import dev.backchain.workload.scenario.ScenarioParser;
import dev.backchain.workload.scenario.ScenarioWorkload;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;

/**
 * Runs scenario files as tests, each on a cluster of its own. The system properties of {@link WithCluster} apply.
 *
 * <pre>
 * &#64;TestFactory
 * Stream&lt;DynamicTest&gt; scenarios() {
 *     return Scenarios.in(Path.of("src/test/scenarios"));
 * }
 * </pre>
 */
public final class Scenarios {
    private Scenarios() {}

    /**
     * One test for each {@code .scn} file in the folder or below it, in the order of their names.
     *
     * @throws InputException if there is none
     */
    public static Stream<DynamicTest> in(Path folder) {
        return in(folder, UnaryOperator.identity());
    }

    /**
     * Like {@link #in(Path)}. {@code change} is given the configuration from each scenario's header, and may override
     * it.
     */
    public static Stream<DynamicTest> in(Path folder, UnaryOperator<ClusterConfig> change) {
        return files(folder).stream().map(file -> {
            String name = folder.relativize(file).toString();
            return DynamicTest.dynamicTest(name, file.toUri(), () -> play(name, file, change));
        });
    }

    private static List<Path> files(Path folder) {
        if (!Files.isDirectory(folder)) {
            throw new InputException(folder.toAbsolutePath() + ": no such folder");
        }
        try (Stream<Path> all = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
            List<Path> files = all.filter(Scenarios::isScenario).sorted().toList();
            if (files.isEmpty()) {
                throw new InputException(folder.toAbsolutePath() + ": this folder holds no .scn file");
            }
            return files;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static boolean isScenario(Path file) {
        String name = String.valueOf(file.getFileName()).toLowerCase(Locale.ROOT);
        return name.endsWith(".scn") && !name.startsWith(".") && Files.isRegularFile(file);
    }

    private static void play(String name, Path file, UnaryOperator<ClusterConfig> change) {
        Settings settings = Settings.ofSystem();
        Scenario scenario = ScenarioParser.parse(file, ResolvedConfig.vocabulary());
        ClusterConfig config = settings.override(change.apply(scenario.configure(Settings.DEFAULTS)));
        ScenarioWorkload workload = new ScenarioWorkload(scenario);
        Recorder recorder = new Recorder(workload.plan(config));
        recorder.show(scenario);
        try (Cluster cluster = TestCluster.start(recorder)) {
            RunResult result = Run.play(workload, cluster, recorder.narrator(Narrator.SILENT));
            if (!result.ok()) {
                Path page = settings.reportFile(name, file + " " + config);
                throw new ClusterFailure(
                        String.join("\n", result.failures()) + "\n" + Settings.describe(config, List.of()) + "\n"
                                + TestCluster.report(page, () -> recorder.write(page, name, workload, result)));
            }
        }
    }
}
