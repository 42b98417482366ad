package dev.backchain.workload.trace;

import dev.backchain.text.ByteInput;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** What a file to be replayed holds. */
public enum InputKind {
    /** A GarCoSim trace. */
    TRACE,
    /** A JVM heap dump. */
    HPROF;

    /** Judges by content, through gzip too. What is no dump is left to the trace reader, which names its mistakes. */
    public static InputKind of(Path path) {
        // To look into a pipe would use up its start, and a dump, which is read twice, cannot come through one.
        if (Files.exists(path) && !Files.isRegularFile(path) && !Files.isDirectory(path)) {
            return TRACE;
        }
        try (ByteInput input = ByteInput.open(path)) {
            return new String(input.peek(), StandardCharsets.ISO_8859_1).startsWith("JAVA ") ? HPROF : TRACE;
        }
    }
}
