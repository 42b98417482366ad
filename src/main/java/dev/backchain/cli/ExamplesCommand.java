package dev.backchain.cli;

import dev.backchain.cluster.EnvironmentException;
import dev.backchain.config.InputException;
import dev.backchain.text.Suggest;
import dev.backchain.view.report.OutputFile;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code backchain examples}. */
@Command(
        name = "examples",
        mixinStandardHelpOptions = true,
        description = "List, print or extract the ready-made examples.")
final class ExamplesCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec = CommandSpec.create();

    @Parameters(arity = "0..1", paramLabel = "NAME", description = "The one to print or extract.")
    @Nullable
    String name;

    @Option(names = "--extract", paramLabel = "DIR", description = "Write the files into this folder. Replaces none.")
    @Nullable
    Path folder;

    @Override
    public Integer call() {
        PrintWriter out = spec.commandLine().getOut();
        Examples examples = Examples.all();
        List<String> paths = name == null ? examples.paths() : List.of(find(examples, name));
        if (folder != null) {
            extract(examples, paths, folder, out);
        } else if (name != null) {
            out.print(examples.text(paths.get(0)));
        } else {
            list(examples, out);
        }
        return 0;
    }

    private static String find(Examples examples, String name) {
        return examples.find(name)
                .orElseThrow(() -> new InputException(Suggest.unknown("example", name, examples.names())));
    }

    private static void list(Examples examples, PrintWriter out) {
        int width = examples.paths().stream().mapToInt(String::length).max().orElse(0) + 2;
        examples.paths().stream()
                .sorted(Comparator.comparing(path -> path.contains("/")))
                .forEach(path -> {
                    String shown = path.replaceFirst("\\.scn$", "");
                    out.println((shown + " ".repeat(width - shown.length()) + summary(examples.text(path))).strip());
                });
        out.println();
        out.println(
                "A name stands for its file in any command, as in 'backchain run NAME'; 'backchain examples NAME' prints it.");
    }

    /** The first sentence of the opening comment. */
    private static String summary(String text) {
        return text.lines()
                .dropWhile(line -> line.startsWith("import ") || line.isEmpty() || line.equals("/**"))
                .takeWhile(line -> line.startsWith("#") || line.startsWith("%") || line.startsWith(" * "))
                .map(line -> line.strip().substring(1).strip())
                .collect(Collectors.joining(" "))
                .replaceFirst("\\. .*", ".");
    }

    /** Checks all files before it writes any. */
    private static void extract(Examples examples, List<String> paths, Path folder, PrintWriter out) {
        try {
            for (String path : paths) {
                Path file = folder.resolve(path);
                OutputFile.check("--extract", file, List.of());
                byte[] content = examples.text(path).getBytes(StandardCharsets.UTF_8);
                if (Files.exists(file) && !Arrays.equals(Files.readAllBytes(file), content)) {
                    throw new InputException(file + " exists and differs from the example; nothing was written");
                }
            }
            for (String path : paths) {
                Path file = folder.resolve(path);
                if (!Files.exists(file)) {
                    Files.createDirectories(
                            Objects.requireNonNull(file.toAbsolutePath().getParent()));
                    Files.writeString(file, examples.text(path));
                    out.println("wrote " + file);
                }
            }
        } catch (IOException e) {
            throw new EnvironmentException("cannot write into " + folder + ": " + e.getMessage());
        }
    }
}
