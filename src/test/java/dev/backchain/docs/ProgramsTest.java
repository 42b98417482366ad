package dev.backchain.docs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProgramsTest {
    private static final Path PROGRAMS = Path.of("../examples/programs");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            LockFreeStack | 300 pops brought 300 different strings | 301 allocated, 0 live
            WorkQueue     | it still waits for node 3              | the sum of the squares is 385
            Cache         | 6 entries were dropped, and 5 freed    | node 2 still reads page 0
            """)
    void runsAndLeavesNoGarbage(String name, String first, String second, @TempDir Path classes) throws Exception {
        String source = PROGRAMS.resolve(name + ".java").toString();
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", "-d", classes.toString(), source))
                .isZero();
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        PrintStream before = System.out;
        try (URLClassLoader loader = new URLClassLoader(
                new URL[] {classes.toUri().toURL()}, getClass().getClassLoader())) {
            System.setOut(new PrintStream(printed, true, UTF_8));
            loader.loadClass(name).getMethod("main", String[].class).invoke(null, (Object) new String[0]);
        } finally {
            System.setOut(before);
        }
        assertThat(printed.toString(UTF_8)).contains(first, second, "ok, 0 unreachable objects left", " 0 live");
    }

    @Test
    void theGuideShowsTheStackAsItIs() throws IOException {
        String code = Files.readString(PROGRAMS.resolve("LockFreeStack.java"));
        assertThat(Block.allOf("java-api.md", Files.readString(Path.of("../docs/java-api.md"))))
                .filteredOn(block -> block.is("java"))
                .isNotEmpty()
                .allSatisfy(block -> assertThat(code).containsIgnoringWhitespaces(String.join("\n", block.lines())));
    }
}
