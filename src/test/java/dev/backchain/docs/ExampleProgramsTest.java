package dev.backchain.docs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.cli.Main;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExampleProgramsTest {
    private static final Path PROGRAMS = Path.of("../examples/programs");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            LockFreeStack | 300 pops brought 300 different strings | 301 allocated, 0 live
            WorkQueue     | it still waits for node 3              | the sum of the squares is 385
            Cache         | 6 entries were dropped, and 5 freed    | node 2 still reads page 0
            """)
    void runsAndLeavesNoGarbage(String name, String first, String second) {
        StringWriter printed = new StringWriter();
        PrintWriter out = new PrintWriter(printed);
        int status = Main.run(out, out, "run", PROGRAMS.resolve(name + ".java").toString(), "--transport", "sim");
        assertThat(printed.toString()).contains(first, second, "0 garbage left", " 0 live");
        assertThat(status).isZero();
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
