package dev.backchain.cli;

import dev.backchain.cluster.EnvironmentException;
import dev.backchain.config.InputException;
import dev.backchain.runtime.host.Blueprint;
import dev.backchain.text.Suggest;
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

/** The files of examples/, as the jar carries them. */
final class Examples {
    private static final String FOLDER = "dev/backchain/examples";

    private final SortedMap<String, String> texts = new TreeMap<>();

    Examples() {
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

    /** The example that was meant by a file which is not there. */
    static Scenario scenario(Path missing) {
        Examples examples = new Examples();
        String name = missing.toString().replace(File.separatorChar, '/');
        Optional<String> path = examples.find(name);
        if (path.isPresent()) {
            return examples.parse(path.get());
        }
        Optional<String> near = Suggest.nearest(shortName(name), examples.names());
        if (near.isPresent()) {
            throw new InputException(missing + ": no such file; did you mean the example '" + near.get() + "'?");
        }
        return ScenarioParser.parse(missing, Blueprint.vocabulary());
    }

    /** Without folder and extension. */
    static String shortName(String path) {
        return path.replaceFirst(".*/", "").replaceFirst("\\.[a-z]+$", "");
    }

    /** Relative to examples/. */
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

    private Scenario parse(String path) {
        return ScenarioParser.parse("examples/" + path, text(path), Blueprint.vocabulary());
    }

    private void read(Path folder) throws IOException {
        try (Stream<Path> all = Files.walk(folder)) {
            for (Path file : all.filter(Files::isRegularFile).toList()) {
                texts.put(folder.relativize(file).toString().replace(File.separatorChar, '/'), Files.readString(file));
            }
        }
    }
}
