package dev.backchain.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.backchain.runtime.socket.JavaCommand;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
class ProgressLineTest {
    public static final class LongWork {
        public static void main(String[] args) {
            ProgressLine line = new ProgressLine(new PrintWriter(System.err, true));
            await().pollDelay(Duration.ofMillis(750)).until(() -> true);
            line.show("working", 1, 2);
            line.clear();
        }
    }

    @Test
    void theBarGoesToATerminalAndNeverIntoAFile(@TempDir Path folder) throws Exception {
        assumeTrue(Files.isExecutable(Path.of("/usr/bin/script")), "needs script, to make a terminal");
        String java = JavaCommand.of(LongWork.class).stream()
                .map(word -> "'" + word.replace("'", "'\\''") + "'")
                .collect(Collectors.joining(" "));
        Process terminal = new ProcessBuilder("/usr/bin/script", "-qec", java + " && " + java + " 2>err", "/dev/null")
                .directory(folder.toFile())
                .start();
        assertThat(terminal.getInputStream()).asString(StandardCharsets.UTF_8).contains("working");
        assertThat(terminal.waitFor()).isZero();
        assertThat(folder.resolve("err")).content().doesNotContain("working");
    }
}
