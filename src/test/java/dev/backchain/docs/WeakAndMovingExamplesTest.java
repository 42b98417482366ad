package dev.backchain.docs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.cli.Main;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WeakAndMovingExamplesTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            WeakCache      | while node 2 holds the page: 1 built | after it has let go: 2 built
            RollingRestart | node 3 is back                       | 30 accounts hold 3000
            """)
    void runsAndLeavesNoGarbage(String name, String first, String second) {
        StringWriter printed = new StringWriter();
        PrintWriter out = new PrintWriter(printed);

        int status = Main.run(out, out, "run", "../examples/programs/" + name + ".java", "--transport", "sim");

        assertThat(printed.toString()).contains(first, second, "0 garbage left", " 0 live", " 0 lost");
        assertThat(status).isZero();
    }
}
