package dev.backchain.runtime.socket;

import java.io.File;
import java.lang.management.ManagementFactory;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The command that runs a main class in a JVM like this one. */
public final class JavaCommand {
    private static final List<String> INHERITED_OPTIONS = List.of(
            "-XX:SharedArchiveFile",
            "-XX:MaxRAMPercentage",
            "-Xmx",
            "-Xlog:disable",
            "-XX:Tier",
            "-XX:+UseTransparentHugePages",
            "--enable-native-access=ALL-UNNAMED",
            "--module-path",
            "--add-modules",
            "--patch-module",
            "--add-reads",
            "--add-exports",
            "--add-opens");

    /** Agents and remote management listen on a port or write a file, which only one JVM can have. */
    private static final List<String> EXCLUSIVE_OPTIONS = List.of(
            "-agentlib:",
            "-agentpath:",
            "-javaagent:",
            "-Xrun",
            "-Xdebug",
            "-Dcom.sun.management.",
            "-XX:StartFlightRecording");

    private static final List<String> OPTION_FILES = List.of("@", "-XX:VMOptionsFile=");

    /** One option in a variable, where quotes keep spaces from ending it. */
    private static final Pattern OPTION = Pattern.compile("(?:\"[^\"]*\"|'[^']*'|\\S)+");

    private static final List<String> OPTION_VARIABLES =
            List.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS");
    private static final List<String> QUICK_COMPILER =
            List.of("-XX:TieredStopAtLevel=1", "-XX:CompileThresholdScaling=0.05", "-XX:Tier3BackEdgeThreshold=5000");
    private static final String MANIFEST = "META-INF/MANIFEST.MF";

    private JavaCommand() {}

    public static List<String> of(Class<?> main) {
        return of(main, List.of());
    }

    /**
     * The command for one of so many nodes that a program starts. Unless there are cores to spare, it leaves out the
     * optimising compiler, which would take the cores from the nodes for longer than most programs run.
     */
    static List<String> ofNode(int nodes) {
        boolean quick = Runtime.getRuntime().availableProcessors() < 2 * nodes + 2
                && ownOptions().stream().noneMatch(option -> option.startsWith("-XX:Tier"));
        return of(NodeMain.class, quick ? QUICK_COMPILER : List.of());
    }

    /** Prepares a command from this class. It takes the options that only one JVM can have out of the environment. */
    public static ProcessBuilder builder(List<String> command) {
        ProcessBuilder builder = new ProcessBuilder(command);
        if (ownOptions().stream().anyMatch(option -> startsWithAny(option, EXCLUSIVE_OPTIONS))) {
            OPTION_VARIABLES.forEach(name -> builder.environment().computeIfPresent(name, (same, options) -> {
                String shared = withoutExclusive(options);
                return shared.isEmpty() ? null : shared;
            }));
        }
        return builder;
    }

    /** A file of options goes too, since it may be what names the agent. */
    private static String withoutExclusive(String options) {
        return OPTION.matcher(options)
                .results()
                .map(MatchResult::group)
                .filter(option -> {
                    String unquoted = option.replaceAll("[\"']", "");
                    return !startsWithAny(unquoted, EXCLUSIVE_OPTIONS) && !startsWithAny(unquoted, OPTION_FILES);
                })
                .collect(Collectors.joining(" "));
    }

    private static boolean startsWithAny(String option, List<String> prefixes) {
        return prefixes.stream().anyMatch(option::startsWith);
    }

    private static List<String> ownOptions() {
        return ManagementFactory.getRuntimeMXBean().getInputArguments();
    }

    private static List<String> of(Class<?> main, List<String> tuning) {
        List<String> own = ownOptions();
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(collectorOptions(own));
        command.add("-XX:-UsePerfData");
        command.addAll(tuning);
        own.stream().filter(option -> startsWithAny(option, INHERITED_OPTIONS)).forEach(command::add);
        String mainModule = System.getProperty("jdk.module.main");
        if (mainModule != null) {
            // It is the root from which this JVM found its other modules, and with them the collectors that they
            // provide.
            command.add("--add-modules=" + mainModule);
        }
        Set<String> classPath = new LinkedHashSet<>();
        addSources(main.getClassLoader(), classPath);
        // Plug-in collectors are found through this one.
        addSources(Thread.currentThread().getContextClassLoader(), classPath);
        command.addAll(List.of("-cp", String.join(File.pathSeparator, classPath), main.getName()));
        return command;
    }

    /** The new JVM reads the environment's options too, and would not start with two collectors. */
    private static List<String> collectorOptions(List<String> own) {
        List<String> chosen = own.stream()
                .filter(option -> option.matches("-XX:[+-]Use\\w+GC"))
                .toList();
        if (!chosen.equals(List.of("-XX:+UseSerialGC"))
                && !chosen.isEmpty()
                && OPTION_VARIABLES.stream().anyMatch(name -> System.getenv(name) != null)) {
            return chosen;
        }
        // A node's only garbage is its frames, so a small nursery is enough, and touches few fresh pages. Its arena
        // and tables live long, so they are promoted at once, and large ones are allocated outside the nursery.
        return List.of("-XX:+UseSerialGC", "-Xmn16m", "-XX:MaxTenuringThreshold=0", "-XX:PretenureSizeThreshold=3m");
    }

    /** Under a tool such as {@code mvn exec:java}, the JVM's class path holds the tool, and a loader of its own holds us. */
    private static void addSources(@Nullable ClassLoader loader, Set<String> classPath) {
        if (loader == null || loader.equals(ClassLoader.getPlatformClassLoader())) {
            return;
        }
        addSources(loader.getParent(), classPath);
        if (loader.equals(ClassLoader.getSystemClassLoader())) {
            classPath.add(System.getProperty("java.class.path"));
        } else {
            sourcesOf(loader)
                    .filter(url -> url.startsWith("file:"))
                    .map(JavaCommand::path)
                    .forEach(classPath::add);
        }
    }

    /** A loader that does not list its sources still shows its folders, and its jars by their manifests. */
    private static Stream<String> sourcesOf(ClassLoader loader) {
        Stream<URL> sources = loader instanceof URLClassLoader listing
                ? Stream.of(listing.getURLs())
                : Stream.concat(loader.resources(""), loader.resources(MANIFEST));
        return sources.map(url -> url.toString().replaceAll("^jar:|!/.*|" + MANIFEST + "$", ""));
    }

    private static String path(String url) {
        try {
            return Path.of(new URI(url)).toString();
        } catch (URISyntaxException unescaped) {
            return url.substring("file:".length());
        }
    }
}
