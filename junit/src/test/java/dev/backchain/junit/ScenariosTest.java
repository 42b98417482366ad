package dev.backchain.junit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.config.InputException;
import dev.backchain.config.Transport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScenariosTest {
    @TempDir
    Path folder;

    @Test
    void eachFileIsATestThatPassesOrFailsByItself() throws Throwable {
        Files.writeString(folder.resolve("a.scn"), "1: nwe a\n");
        Files.writeString(folder.resolve("b.SCN"), "seed 9\n1: new a\nsettle\nexpect freed a\n");
        Files.writeString(Files.createDirectory(folder.resolve("more")).resolve("c.scn"), "1: new a\nexpect live a\n");
        Files.writeString(folder.resolve("notes.txt"), "no scenario");

        List<DynamicTest> tests = Scenarios.in(folder, config -> config.withTransport(Transport.SIM))
                .toList();

        assertThat(tests)
                .map(DynamicTest::getDisplayName)
                .containsExactly("a.scn", "b.SCN", Path.of("more", "c.scn").toString());
        assertThatThrownBy(tests.get(0).getExecutable()::execute)
                .isInstanceOf(InputException.class)
                .hasMessageContaining("a.scn:1: ");
        assertThatThrownBy(tests.get(1).getExecutable()::execute)
                .isInstanceOf(AssertionError.class)
                .hasMessageContainingAll(
                        "b.SCN:4: ", "a handle on node 1", "seed 9, nodes 3, transport sim", "report: file:");
        tests.get(2).getExecutable().execute();
    }

    @Test
    void aFolderWithoutScenariosIsAMistakeAndNoSuccess() throws IOException {
        Files.writeString(folder.resolve("notes.txt"), "no scenario");
        assertThatThrownBy(() -> Scenarios.in(folder)).hasMessageContaining("holds no .scn file");
        assertThatThrownBy(() -> Scenarios.in(folder.resolve("gone"))).hasMessageContaining("no such folder");
    }
}
