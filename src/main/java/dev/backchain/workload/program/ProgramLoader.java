package dev.backchain.workload.program;

import dev.backchain.cluster.Program;
import dev.backchain.config.InputException;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Finds the {@link Program} in a source file, or on the class path. Each mistake is an {@link InputException}. */
public final class ProgramLoader {
    private static final int MAX_SOURCE_LINES = 100_000;

    private ProgramLoader() {}

    /** Compiles the text, and closes it. */
    public static ProgramCode compile(TextInput input) {
        List<String> lines = new ArrayList<>();
        try (input) {
            input.keepTabs();
            for (String line; (line = input.readLine()) != null; ) {
                if (lines.size() == MAX_SOURCE_LINES) {
                    throw input.error("a program has at most " + MAX_SOURCE_LINES + " lines");
                }
                lines.add(line);
            }
        }
        SourceCompiler.Classes classes = SourceCompiler.compile(input.name(), String.join("\n", lines));
        Function<String, Optional<byte[]>> own =
                name -> Optional.ofNullable(classes.bytes().get(name));
        return code(input.name(), lines, chooseClass(input.name(), classes.declared(), new RunClassLoader(own)), own);
    }

    public static ProgramCode fromClassPath(String className) {
        Class<?> type = load(className, Program.class.getClassLoader());
        if (!Program.class.isAssignableFrom(type)) {
            throw new InputException(className + " does not implement " + Program.class.getName());
        }
        String home = homeOf(type.getName());
        Map<String, Optional<byte[]>> known = new ConcurrentHashMap<>();
        return code(className, List.of(), type, name -> known.computeIfAbsent(name, absent -> readIfAt(home, absent)));
    }

    private static Class<?> chooseClass(String file, List<String> declared, ClassLoader loader) {
        List<Class<?>> programs = new ArrayList<>();
        for (String name : new TreeSet<>(declared)) {
            Class<?> type = load(name, loader);
            if (Program.class.isAssignableFrom(type)
                    && !Modifier.isAbstract(type.getModifiers())
                    && !type.isAnonymousClass()) {
                programs.add(type);
            }
        }
        if (programs.isEmpty()) {
            throw new InputException(file + ": no class in it implements " + Program.class.getName()
                    + ", with the method 'public void run(Cluster cluster)'");
        }
        String fileName = String.valueOf(Path.of(file).getFileName());
        return programs.stream()
                .filter(type -> programs.size() == 1 || fileName.equals(type.getSimpleName() + ".java"))
                .findFirst()
                .orElseThrow(() -> new InputException(file + ": it has several programs, "
                        + programs.stream().map(Class::getSimpleName).collect(Collectors.joining(" and "))
                        + "; name the file after the one to run"));
    }

    private static ProgramCode code(
            String name, List<String> source, Class<?> type, Function<String, Optional<byte[]>> own) {
        if (Modifier.isAbstract(type.getModifiers())
                || Arrays.stream(type.getDeclaredConstructors()).noneMatch(each -> each.getParameterCount() == 0)) {
            throw new InputException(name + ": the class " + type.getSimpleName()
                    + " needs a constructor without arguments, and must not be abstract or an inner class");
        }
        return new ProgramCode(
                name, List.copyOf(source), () -> instantiate(load(type.getName(), new RunClassLoader(own))));
    }

    private static Program instantiate(Class<?> type) throws Exception {
        Constructor<?> constructor = type.getDeclaredConstructor();
        constructor.setAccessible(true);
        try {
            return (Program) constructor.newInstance();
        } catch (InvocationTargetException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof Exception cause ? cause : e;
        }
    }

    private static Class<?> load(String name, ClassLoader loader) {
        try {
            return Class.forName(name, false, loader);
        } catch (ClassNotFoundException e) {
            throw new InputException(
                    name.endsWith(".java")
                            ? "--program takes the name of a class; give " + name + " without it"
                            : "there is no class " + Suggest.quote(name)
                                    + " on the class path; BACKCHAIN_CLASSPATH adds folders and jars to it");
        } catch (LinkageError e) {
            throw new InputException("the class " + name + " cannot be loaded: " + e);
        }
    }

    /** The folder or jar that holds a class, as the start of a URL. Empty if there is no such class. */
    private static String homeOf(String className) {
        URL url = Program.class.getClassLoader().getResource(resourceOf(className));
        String whole = url == null ? "" : url.toString();
        for (long up = className.chars().filter(c -> c == '.').count(); up >= 0 && !whole.isEmpty(); up--) {
            whole = whole.substring(0, whole.lastIndexOf('/'));
        }
        return whole;
    }

    /** A program's own classes are those in its folder or jar. Backchain's are left out, in case they are in that jar too. */
    private static Optional<byte[]> readIfAt(String home, String className) {
        if (!homeOf(className).equals(home)
                || (className.startsWith("dev.backchain.")
                        && homeOf(Program.class.getName()).equals(home))) {
            return Optional.empty();
        }
        try (InputStream bytes = Program.class.getClassLoader().getResourceAsStream(resourceOf(className))) {
            return bytes == null ? Optional.empty() : Optional.of(bytes.readAllBytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String resourceOf(String className) {
        return className.replace('.', '/') + ".class";
    }
}
