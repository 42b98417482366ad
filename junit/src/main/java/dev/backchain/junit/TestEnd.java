package dev.backchain.junit;

import dev.backchain.workload.program.ProgramFailure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.opentest4j.TestAbortedException;

/** Judges a test's cluster when the test is over, and words the failure. */
final class TestEnd {
    private final TestCluster test;
    private final String name;
    private final Path reportFile;
    private final @Nullable ExploredRuns runs;

    /** {@code runs} is null unless the test has {@link Explore}. */
    TestEnd(TestCluster test, String name, Path reportFile, @Nullable ExploredRuns runs) {
        this.test = test;
        this.name = name;
        this.reportFile = reportFile;
        this.runs = runs;
    }

    /**
     * Throws if anything has failed, and otherwise returns.
     *
     * @param thrown what the test threw, if anything
     * @param endedByFault whether a fault has cut the test short, so that it could not close its handles
     */
    void judge(@Nullable Throwable thrown, boolean endedByFault) {
        List<String> objects = thrown == null ? List.of() : test.explainObjects();
        List<ProgramFailure> own = new ArrayList<>();
        if (thrown != null) {
            own.add(ProgramFailure.of(thrown, "main"));
        }
        own.addAll(test.endThreads());
        if (own.isEmpty() && !endedByFault) {
            test.openHandles().forEach(line -> own.add(new ProgramFailure("open handles", line)));
        }
        List<String> findings = test.settleAndCheck();
        boolean hasFailed = !own.isEmpty() || !findings.isEmpty();
        if (runs != null && hasFailed) {
            runs.failed(own.isEmpty() ? "the checker" : own.get(0).kind());
        }
        if (runs != null && runs.purpose() == ExploredRuns.Purpose.TRY) {
            throw new TestAbortedException(
                    hasFailed ? "it fails with these faults too" : "it passes with these faults");
        }
        if (hasFailed) {
            throw failure(own.stream().map(ProgramFailure::message).toList(), thrown != null, findings, objects);
        }
    }

    /** For a dynamic test, whose cluster goes on. */
    ClusterFailure explain(Throwable thrown) {
        List<String> objects = test.explainObjects();
        List<String> lines = new ArrayList<>(List.of("the cluster of " + name, test.describe()));
        lines.addAll(objects);
        lines.addAll(test.writeReport(
                name,
                Stream.concat(Stream.of(thrown.toString()), objects.stream()).toList(),
                reportFile));
        return new ClusterFailure(String.join("\n", lines));
    }

    /** If the test itself threw, JUnit shows that first, and this as a suppressed exception. */
    private ClusterFailure failure(List<String> own, boolean testThrew, List<String> findings, List<String> objects) {
        List<String> lines = new ArrayList<>(own);
        if (testThrew) {
            lines.set(0, name + " failed in its own code");
        }
        lines.addAll(findings);
        if (findings.isEmpty() && test.cluster().config().checked()) {
            lines.add("the checker found nothing wrong with the cluster");
        }
        lines.add(test.describe() + saveFaults());
        lines.addAll(objects);
        lines.addAll(test.writeReport(
                name, Stream.of(own, findings, objects).flatMap(List::stream).toList(), reportFile));
        return new ClusterFailure(String.join("\n", lines));
    }

    /** The seed alone would choose all its faults again, so the shrunk ones need a file. Returns the flag, and the faults. */
    private String saveFaults() {
        if (runs == null || runs.purpose() != ExploredRuns.Purpose.SHRUNK) {
            return "";
        }
        Path file = Path.of(reportFile.toString().replaceFirst("\\.html$", ".scn"));
        String listed = runs.lines().isEmpty()
                ? "\nit needs no fault"
                : "\nthe faults:\n    " + String.join("\n    ", runs.lines());
        try {
            Files.createDirectories(Objects.requireNonNull(file.getParent()));
            Files.write(file, runs.lines());
            return " -D" + Settings.FAULTS + "=" + file + listed;
        } catch (IOException e) {
            return listed;
        }
    }
}
