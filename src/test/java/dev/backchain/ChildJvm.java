package dev.backchain;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Runs a test's program in a JVM of its own, for what a test cannot do to the JVM that it runs in. */
public final class ChildJvm {
    private ChildJvm() {}

    /** With this JVM's class path. */
    public static ProcessBuilder of(List<String> options, Class<?> main, String... arguments) {
        List<String> words = new ArrayList<>(options);
        words.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
        words.addAll(List.of(arguments));
        return of(words);
    }

    public static ProcessBuilder of(List<String> words) {
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString(), "-XX:TieredStopAtLevel=1"));
        command.addAll(words);
        return new ProcessBuilder(command).redirectErrorStream(true);
    }

    /** All that it prints. It must end with status 0. */
    public static String outputOf(ProcessBuilder builder) throws IOException, InterruptedException {
        Path log = Files.createTempFile("child", ".log");
        Process process = builder.redirectOutput(log.toFile()).start();
        try {
            boolean ended = process.waitFor(2, TimeUnit.MINUTES);
            String output = Files.readString(log);
            assertThat(ended && process.exitValue() == 0).as(output).isTrue();
            return output;
        } finally {
            process.destroyForcibly();
            Files.delete(log);
        }
    }

    /** Sends a signal such as {@code STOP}. */
    public static void signal(String name, long pid) throws IOException, InterruptedException {
        assertThat(new ProcessBuilder("sh", "-c", "kill -" + name + " " + pid)
                        .start()
                        .waitFor())
                .isZero();
    }
}
