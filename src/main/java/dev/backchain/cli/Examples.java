package dev.backchain.cli;

import dev.backchain.cluster.EnvironmentException;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.ClusterFile;
import dev.backchain.config.InputException;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.text.ParameterValues;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import dev.backchain.workload.input.InputFile;
import dev.backchain.workload.scenario.Scenario;
import dev.backchain.workload.scenario.ScenarioParser;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The files of examples/, as the jar carries them. */
final class Examples {
    private static final String FOLDER = "dev/backchain/examples";

    private static @Nullable Examples all;

    private final SortedMap<String, String> texts = new TreeMap<>();

    /** Reads them once. */
    static synchronized Examples all() {
        all = all == null ? new Examples() : all;
        return all;
    }

    private Examples() {
        try {
            Path home = Path.of(Examples.class
                    .getProtectionDomain()
                    .getCodeSource()
                    .getLocation()
                    .toURI());
            if (Files.isDirectory(home)) {
                read(home.resolve(FOLDER));
            } else {
                try (FileSystem jar = FileSystems.newFileSystem(home)) {
                    read(jar.getPath(FOLDER));
                }
            }
        } catch (IOException | URISyntaxException e) {
            throw new EnvironmentException("cannot read the examples: " + e.getMessage());
        }
    }

    /** If there is no such file, the path of the example that has this name. */
    static Optional<String> forMissingFile(Path file) {
        return Files.exists(file)
                ? Optional.empty()
                : all().find(file.toString().replace(File.separatorChar, '/'));
    }

    /** A file, or else the example of that name. */
    static InputFile input(Path file) {
        if (Files.exists(file)) {
            return InputFile.of(file);
        }
        Optional<String> path = forMissingFile(file);
        if (path.isPresent()) {
            return InputFile.of("examples/" + path.get(), all().text(path.get()));
        }
        Optional<String> near = Suggest.nearest(shortName(file.toString()), all().names());
        if (near.isPresent()) {
            throw new InputException(file + ": no such file; did you mean the example '" + near.get() + "'?");
        }
        return InputFile.of(file);
    }

    /** A file, or else the example of that name. */
    static Scenario scenario(Path file, ParameterValues parameters) {
        TextInput text = Files.exists(file) ? TextInput.open(file) : input(file).text();
        return ScenarioParser.parse(text, ResolvedConfig.vocabulary(), parameters);
    }

    /** A file, or else the ready-made cluster or the example of that name. */
    static ClusterConfig cluster(String name) {
        Path file = Path.of(name);
        if (!Files.exists(file) && ClusterFile.readyMadeNames().contains(name)) {
            return ClusterFile.readyMade(name, ResolvedConfig.vocabulary());
        }
        return forMissingFile(file)
                .map(path -> ClusterFile.parse("examples/" + path, all().text(path), ResolvedConfig.vocabulary()))
                .orElseGet(() -> ClusterFile.read(file, ResolvedConfig.vocabulary()));
    }

    /** The file name without folder and extension. */
    static String shortName(String path) {
        return path.replaceFirst(".*/", "").replaceFirst("\\.[a-z]+$", "");
    }

    /** The paths of all examples, relative to {@code examples/}. */
    List<String> paths() {
        return List.copyOf(texts.keySet());
    }

    List<String> names() {
        return paths().stream().map(Examples::shortName).toList();
    }

    /** The name may leave out folders and extension. */
    Optional<String> find(String name) {
        return paths().stream()
                .filter(path -> {
                    String whole = "/examples/" + path;
                    return whole.endsWith("/" + name)
                            || whole.substring(0, whole.lastIndexOf('.')).endsWith("/" + name);
                })
                .findFirst();
    }

    String text(String path) {
        return texts.getOrDefault(path, "");
    }

    private void read(Path folder) throws IOException {
        try (Stream<Path> all = Files.walk(folder)) {
            for (Path file : all.filter(Files::isRegularFile).toList()) {
                texts.put(folder.relativize(file).toString().replace(File.separatorChar, '/'), Files.readString(file));
            }
        }
    }
}
