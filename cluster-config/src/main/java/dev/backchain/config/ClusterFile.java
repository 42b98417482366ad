package dev.backchain.config;

import dev.backchain.text.ByteInput;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;

/** Reads and writes cluster files. A mistake throws an {@link InputException} that reads {@code FILE:LINE: cause}. */
public final class ClusterFile {
    private static final List<String> READY_MADE =
            List.of("three-local", "mixed-allocators", "tiny-heaps", "lossy-network");

    private ClusterFile() {}

    /** Reads a YAML file. Paths in it are relative to its folder. No host name is looked up. */
    public static ClusterConfig read(Path file, Vocabulary vocabulary) {
        try (TextInput input = TextInput.open(file)) {
            Path folder = Objects.requireNonNull(file.toAbsolutePath().getParent());
            return ClusterReader.read(input, folder, vocabulary);
        }
    }

    /**
     * Reads YAML from a string; error messages call it {@code name}. Paths in it are relative to the working directory.
     */
    public static ClusterConfig parse(String name, String yaml, Vocabulary vocabulary) {
        try (TextInput input = TextInput.of(name, yaml)) {
            return ClusterReader.read(input, Path.of(""), vocabulary);
        }
    }

    /** Returns YAML that gives an equal config when it is read, from whichever folder. */
    public static String write(ClusterConfig config) {
        return ClusterWriter.write(config);
    }

    /** The names that {@link #readyMade} knows. */
    public static List<String> readyMadeNames() {
        return READY_MADE;
    }

    /** One of the clusters that come with Backchain. */
    public static ClusterConfig readyMade(String name, Vocabulary vocabulary) {
        String file = Suggest.choose("ready-made cluster", name, READY_MADE) + ".yaml";
        InputStream resource = Objects.requireNonNull(ClusterFile.class.getResourceAsStream(file), file);
        try (TextInput input = TextInput.of(ByteInput.of(file, resource, 0))) {
            return ClusterReader.read(input, Path.of(""), vocabulary);
        }
    }
}
