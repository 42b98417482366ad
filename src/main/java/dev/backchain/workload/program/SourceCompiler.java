package dev.backchain.workload.program;

import dev.backchain.config.InputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/** Compiles one source file in memory, with the files beside it that it uses. */
final class SourceCompiler {
    private static final int MAX_ERRORS = 10;
    private static final Pattern PACKAGE = Pattern.compile("^\\s*package\\s+([\\w.]+)\\s*;", Pattern.MULTILINE);

    /** All classes by name, and the names of those that the file itself declares. */
    record Classes(Map<String, byte[]> bytes, List<String> declared) {}

    private SourceCompiler() {}

    /** Throws {@link InputException} with the compiler's errors. {@code name} is the file's path, even if it does not exist. */
    static Classes compile(String name, String text) {
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        if (compiler == null) {
            throw new InputException(name + ": compiling it needs a JDK, and this Java has no compiler."
                    + " Set JAVA_HOME to a JDK, or give a compiled class with --program CLASS");
        }
        DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
        Source source = new Source(name, text);
        Classes classes = new Classes(new HashMap<>(), new ArrayList<>());
        try (StandardJavaFileManager files =
                compiler.getStandardFileManager(diagnostics, Locale.ROOT, StandardCharsets.UTF_8)) {
            files.setLocationFromPaths(
                    StandardLocation.SOURCE_PATH,
                    sourceRoot(Path.of(name), text).stream().toList());
            List<String> options = List.of("-proc:none", "-g", "-nowarn");
            if (!compiler.getTask(
                            new StringWriter(),
                            new InMemory(files, source, classes),
                            diagnostics,
                            options,
                            null,
                            List.of(source))
                    .call()) {
                throw new InputException(explain(diagnostics, source));
            }
        } catch (IOException e) {
            throw new InputException(name + ": cannot compile it: " + e.getMessage());
        }
        return classes;
    }

    /** The folder above those of its package, or else its own. */
    private static Optional<Path> sourceRoot(Path file, String text) {
        Path folder = file.toAbsolutePath().normalize().getParent();
        Matcher declared = PACKAGE.matcher(text);
        if (folder != null
                && declared.find()
                && folder.endsWith(declared.group(1).replace('.', '/'))) {
            for (long up = declared.group(1).chars().filter(c -> c == '.').count(); up >= 0 && folder != null; up--) {
                folder = folder.getParent();
            }
        }
        return Optional.ofNullable(folder).filter(Files::isDirectory);
    }

    private static String explain(DiagnosticCollector<JavaFileObject> diagnostics, Source source) {
        return diagnostics.getDiagnostics().stream()
                .filter(each -> each.getKind() == Diagnostic.Kind.ERROR)
                .limit(MAX_ERRORS)
                .map(each -> (each.getSource() == null ? source : each.getSource()).getName()
                        + (each.getLineNumber() > 0 ? ":" + each.getLineNumber() : "") + ": "
                        + each.getMessage(Locale.ROOT))
                .collect(Collectors.joining("\n"));
    }

    private static final class Source extends SimpleJavaFileObject {
        private final String name;
        private final String text;

        Source(String name, String text) {
            super(Path.of(name).toUri(), Kind.SOURCE);
            this.name = name;
            this.text = text;
        }

        @Override
        public String getName() {
            return name;
        }

        @Override
        public CharSequence getCharContent(boolean ignoreEncodingErrors) {
            return text;
        }

        /** As under {@code java FILE.java}, the file need not be named after its public class. */
        @Override
        public boolean isNameCompatible(String simpleName, Kind wanted) {
            return wanted == Kind.SOURCE && !simpleName.endsWith("-info");
        }
    }

    private static final class InMemory extends ForwardingJavaFileManager<JavaFileManager> {
        private final Source source;
        private final Classes classes;

        InMemory(JavaFileManager files, Source source, Classes classes) {
            super(files);
            this.source = source;
            this.classes = classes;
        }

        @Override
        public JavaFileObject getJavaFileForOutput(
                Location location, String className, JavaFileObject.Kind kind, FileObject origin) {
            if (source.equals(origin)) {
                classes.declared.add(className);
            }
            return new SimpleJavaFileObject(URI.create("memory:/" + classes.bytes.size()), kind) {
                @Override
                public OutputStream openOutputStream() {
                    return new ByteArrayOutputStream() {
                        @Override
                        public void close() {
                            classes.bytes.put(className, toByteArray());
                        }
                    };
                }
            };
        }
    }
}
