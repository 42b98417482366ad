package dev.backchain.view.result;

import dev.backchain.workload.dump.ReferenceStrength;
import dev.backchain.workload.dump.RootPath;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntUnaryOperator;

/** The answer to {@code --why}. */
public final class RootPathText {
    private RootPathText() {}

    /** A line for each object on the path; {@code home} gives an object's node. */
    public static List<String> lines(String className, Optional<RootPath> found, IntUnaryOperator home) {
        if (found.isEmpty()) {
            return List.of("no root reaches an instance of " + className);
        }
        RootPath path = found.get();
        List<String> lines = new ArrayList<>(List.of(heading(className, path.strength())));
        for (RootPath.Step step : path.steps()) {
            String via = step.via().isEmpty() ? "root (" + path.rootKind() + ")" : "  " + step.via();
            lines.add("  " + via + " -> " + step.className() + " on node " + home.applyAsInt(step.object()));
        }
        return lines;
    }

    private static String heading(String className, ReferenceStrength strength) {
        String noStrongPath = "no strong path leads to " + className + "; a shortest one through a ";
        return switch (strength) {
            case STRONG -> "a shortest path to " + className + ":";
            case SOFT -> noStrongPath + "soft reference, which the JVM clears when memory is short:";
            case WEAK -> noStrongPath + "weak reference, which keeps nothing alive:";
            case FINAL -> noStrongPath + "finalizer's reference, which lasts until the finalizer has run:";
            case PHANTOM -> noStrongPath + "phantom reference, which keeps nothing alive:";
        };
    }
}
