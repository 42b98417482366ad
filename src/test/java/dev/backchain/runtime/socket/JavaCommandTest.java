package dev.backchain.runtime.socket;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.cluster.Cluster;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Transport;
import java.io.File;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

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

    public static final class Program {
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
}
