package dev.backchain.runtime.socket;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.ChildJvm;
import dev.backchain.cluster.Cluster;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JavaCommandTest {
    /** Knows nothing of Backchain, and loads it as {@code mvn exec:java} does. */
    private static final String TOOL = """
            public class Tool {
                public static void main(String[] args) throws Exception {
                    java.net.URL[] urls = new java.net.URL[args.length - 1];
                    for (int i = 1; i < args.length; i++) {
                        urls[i - 1] = new java.io.File(args[i]).toURI().toURL();
                    }
                    ClassLoader loader = new java.net.URLClassLoader(urls);
                    Thread.currentThread().setContextClassLoader(loader);
                    loader.loadClass(args[0]).getMethod("play").invoke(null);
                }
            }
            """;

    private static final String MODULAR_PROGRAM = """
        package example;

        import dev.backchain.cluster.Cluster;
        import dev.backchain.config.*;

        public class Main {
            public static void main(String[] args) {
                try (Cluster cluster = Cluster.start(ClusterConfig.of(1).withTransport(Transport.PROCESS))) {
                    cluster.node(1).allocate();
                    System.out.println("live: " + cluster.stats().live());
                }
            }
        }
        """;

    public static final class Program {
        public static void main(String[] args) {
            play();
        }

        public static void play() {
            try (Cluster cluster = Cluster.start(ClusterConfig.of(1).withTransport(Transport.PROCESS))) {
                cluster.node(1).allocate();
                System.out.println("live: " + cluster.stats().live());
            }
        }
    }

    @Test
    void nodesStartUnderAnotherClassLoaderAndAnotherCollector(@TempDir Path folder) throws Exception {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                Files.writeString(folder.resolve("Tool.java"), TOOL).toString(),
                Program.class.getName()));
        command.addAll(List.of(System.getProperty("java.class.path").split(File.pathSeparator)));
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
        builder.environment().put("JAVA_TOOL_OPTIONS", "-XX:+UseParallelGC -XX:TieredStopAtLevel=1");
        assertThat(builder.start().getInputStream())
                .asString(StandardCharsets.UTF_8)
                .contains("live: 1");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void nodesStartBesideADebugAgentOnAFixedPort(boolean inFile, @TempDir Path folder) throws Exception {
        String agent;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            agent = "-agentlib:jdwp=transport=dt_socket,server=y,suspend=n,address=127.0.0.1:" + free.getLocalPort();
        }
        ProcessBuilder builder = ChildJvm.of(List.of(), Program.class);
        builder.environment()
                .put(
                        inFile ? "JDK_JAVA_OPTIONS" : "JAVA_TOOL_OPTIONS",
                        "-Dkept='a b' " + (inFile ? "@" + Files.writeString(folder.resolve("options"), agent) : agent));
        assertThat(ChildJvm.outputOf(builder)).contains("live: 1").containsPattern("OPTIONS: -Dkept='a b'\\R");
    }

    @Test
    void nodesStartFromTheModulePath(@TempDir Path folder) throws Exception {
        Path modules = Files.createDirectory(folder.resolve("modules"));
        List<String> libraries = new ArrayList<>();
        try (FileSystem jar = FileSystems.newFileSystem(modules.resolve("backchain.jar"), Map.of("create", "true"))) {
            for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
                if (!entry.endsWith("test-classes") && !copyOurClasses(Path.of(entry), jar)) {
                    libraries.add(entry);
                }
            }
        }
        Path info = Files.writeString(folder.resolve("module-info.java"), "module example { requires backchain; }");
        Path main = Files.writeString(folder.resolve("Main.java"), MODULAR_PROGRAM);
        String[] compile = {
            "-p", modules.toString(), "-d", modules.resolve("example").toString(), info.toString(), main.toString()
        };
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, compile))
                .isZero();

        List<String> words = List.of(
                "-cp",
                String.join(File.pathSeparator, libraries),
                "-p",
                modules.toString(),
                "-m",
                "example/example.Main");
        assertThat(ChildJvm.outputOf(ChildJvm.of(words))).contains("live: 1");
    }

    /** Returns whether this folder or jar of the class path has any. */
    private static boolean copyOurClasses(Path entry, FileSystem into) throws IOException {
        try (FileSystem jar = Files.isRegularFile(entry) ? FileSystems.newFileSystem(entry) : null) {
            Path root = jar == null ? entry : jar.getPath("/");
            if (!Files.isDirectory(root.resolve("dev/backchain"))) {
                return false;
            }
            try (Stream<Path> all = Files.walk(root.resolve("dev"))) {
                for (Path file : all.filter(Files::isRegularFile).toList()) {
                    Path copy = into.getPath(root.relativize(file).toString());
                    Files.createDirectories(copy.getParent());
                    Files.copy(file, copy);
                }
            }
            return true;
        }
    }
}
