package dev.backchain.view.report;

import dev.backchain.cluster.EnvironmentException;
import dev.backchain.config.InputException;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Writes the files that a user has asked for. Check them before the run, so that it is not wasted if one cannot be
 * written.
 */
public final class OutputFile {
    private OutputFile() {}

    /** Throws {@link InputException} if the file cannot be written, or is one of the {@code others}. Changes nothing. */
    public static void check(String option, Path file, List<Path> others) {
        String refusal = option + " cannot write " + file + ": ";
        if (Files.isDirectory(file)) {
            throw new InputException(refusal + "it is a folder");
        }
        Path existing = file.toAbsolutePath();
        while (!Files.exists(existing) && existing.getParent() != null) {
            existing = existing.getParent();
        }
        if (!Files.exists(file) && !Files.isDirectory(existing)) {
            throw new InputException(refusal + existing + " is not a folder");
        }
        if (!Files.isWritable(existing)) {
            throw new InputException(refusal + "permission denied");
        }
        if (others.stream().anyMatch(other -> isSame(file, other))) {
            throw new InputException(refusal + "this command already uses that file");
        }
    }

    /** Makes the folders that are missing. */
    static Writer open(Path file) throws IOException {
        Path folder = file.toAbsolutePath().getParent();
        if (folder != null && !Files.isDirectory(folder)) {
            Files.createDirectories(folder);
        }
        return new BufferedWriter(new OutputStreamWriter(Files.newOutputStream(file), StandardCharsets.UTF_8));
    }

    static void write(Path file, String text) {
        try (Writer out = open(file)) {
            out.write(text);
        } catch (IOException e) {
            throw failure(file, e);
        }
    }

    static EnvironmentException failure(Path file, IOException cause) {
        return new EnvironmentException("cannot write " + file + ": " + cause.getMessage());
    }

    private static boolean isSame(Path file, Path other) {
        try {
            return Files.isSameFile(
                    file.toAbsolutePath().normalize(), other.toAbsolutePath().normalize());
        } catch (IOException oneIsMissing) {
            return false;
        }
    }
}
