package dev.backchain.bench.families;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WhichAlgorithmTest {
    @Test
    void writesThePlotsAndReplacesTheTable(@TempDir Path docs) throws IOException {
        Path page = Files.writeString(docs.resolve("which-algorithm.md"), "Before\n| old |\nAfter\n");
        new WhichAlgorithm(new WhichAlgorithm.Scale(
                        List.of("sessions"), " --live 100", " --objects 100", "100,150", List.of(2, 4), 30, 1))
                .write(docs);

        List<String> lines = Files.readAllLines(page);
        assertThat(lines)
                .startsWith("Before")
                .endsWith("After")
                .hasSize(4 + Family.COLLECTORS.size() + Family.PROTOCOLS.size());
        assertThat(lines.get(3)).matches("\\| `backlink`( \\| [\\d.,/]+){5} \\| goes on \\| .* \\| resends \\|");
        assertThat(lines.get(lines.size() - 2)).startsWith("| `leases`").contains("frees live objects");
        for (String plot : List.of("work.svg", "messages.svg", "delay.svg")) {
            assertThat(docs.resolve("plots").resolve(plot))
                    .content()
                    .contains(Family.COLLECTORS.stream().map(Family::name).toList())
                    .doesNotContain("NaN", "Infinity");
        }
    }
}
