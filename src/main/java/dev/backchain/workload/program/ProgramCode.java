package dev.backchain.workload.program;

import dev.backchain.cluster.Program;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;

/**
 * A program that can be run any number of times.
 *
 * @param name its file or class, for messages
 * @param source the lines of its file; empty if only its class is known
 * @param factory gives an instance that shares nothing with earlier ones. It runs the user's constructor, and so may throw
 *     anything.
 */
public record ProgramCode(String name, List<String> source, Callable<Program> factory) {
    /** Whether this frame is in the file that {@link #source} holds. */
    public boolean isInSource(StackTraceElement frame) {
        return !source.isEmpty() && String.valueOf(Path.of(name).getFileName()).equals(frame.getFileName());
    }
}
