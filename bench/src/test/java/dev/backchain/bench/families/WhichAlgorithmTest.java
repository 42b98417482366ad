package dev.backchain.bench.families;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WhichAlgorithmTest {
    @Test
    void writesThePlotsAndReplacesTheTables(@TempDir Path docs) throws IOException {
        Path page = Files.writeString(
                docs.resolve("which-algorithm.md"),
                Stream.of("A program that settles", "A busy program", "Reference protocols", "Faults")
                        .map(title -> "### " + title + "\n| old |\n")
                        .collect(Collectors.joining("", "Before\n", "After\n")));
        new WhichAlgorithm(new WhichAlgorithm.Scale(
                        List.of("sessions"), " --live 100", " --objects 100", "100,150", List.of(2, 4), 30, 1))
                .write(docs);

        List<String> lines = Files.readAllLines(page);
        assertThat(lines)
                .startsWith("Before")
                .endsWith("After")
                .doesNotContain("| old |")
                .hasSize(14 + 3 * Family.COLLECTORS.size() + 2 * Family.PROTOCOLS.size());
        assertThat(lines.get(4)).matches("\\| `backlink`( \\| [\\d.,]+){5} \\|");
        assertThat(lines.get(lines.size() - 2)).startsWith("| `leases`").contains("frees live objects");
        for (String plot : List.of("work.svg", "messages.svg", "delay.svg")) {
            assertThat(docs.resolve("plots").resolve(plot))
                    .content()
                    .contains(Family.COLLECTORS.stream().map(Family::name).toList())
                    .doesNotContain("NaN", "Infinity");
        }
    }

    @Test
    void countsWhatEachCollectorSendsForALargeCycle(@TempDir Path docs) throws IOException {
        Path page = Files.writeString(docs.resolve("page.md"), "# One\n| old |\n# Two\n| old |\n");
        new LargeCycles(3, 1).write(new ManualPage(page), "# One", "# Two");

        List<String> lines = Files.readAllLines(page);
        assertThat(lines.get(3)).matches("\\| Ring( \\| [1-9][\\d.]+){2} \\| 20.5 \\|");
        assertThat(lines.get(11)).matches("\\| Grid( \\| [\\d.]+){4} \\|");
    }
}
