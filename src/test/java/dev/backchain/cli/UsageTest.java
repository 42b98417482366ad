package dev.backchain.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UsageTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            rnu x.scn                      | 2 | unknown command 'rnu'; did you mean 'run'?
            expl                           | 2 | did you mean 'explore'?
            ring.scn                       | 2 | 'backchain run FILE.scn' plays a scenario
            --nodes 2 run x.scn            | 2 | options come after the command
            run x.scn --tansport=sim       | 2 | unknown option '--tansport'; did you mean '--transport'?
            run x.scn y.scn                | 2 | unexpected argument 'y.scn'
            run                            | 2 | run needs a FILE
            run three-nod-ring             | 2 | did you mean the example 'three-node-ring'?
            run nothing/like/it.scn        | 2 | no such file
            run mine/three-node-ring.scn   | 2 | no such file
            examples compactoin            | 2 | did you mean 'compaction'?
            run restart --transport sim    | 0 | examples/faults/restart.scn: 2 nodes on sim
            examples faults/restart.scn    | 0 | restart 2
            --help                         | 0 | Exit status:
            help run                       | 0 | --transport
            --version                      | 0 | backchain (unpackaged)
            stacks -V                      | 0 | backchain (unpackaged)
            """)
    void answers(String command, int status, String text) {
        assertThat(run(status, command.split(" "))).contains(text);
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void bashCompletesCommandsFlagsAndValues(@TempDir Path folder) throws IOException {
        Path script = Files.writeString(folder.resolve("test.sh"), run(0, "completion") + """

                try() { COMP_WORDS=(backchain "$@"); COMP_CWORD=$#; COMP_LINE="backchain $*"
                  _complete_backchain; echo ${COMPREPLY[@]}; }
                try expl; try run --tran; try run --transport s; try load --collector ref
                """);
        Process bash = new ProcessBuilder("bash", script.toString()).start();
        assertThat(bash.inputReader().lines()).containsExactly("explore", "--transport", "sim", "refcount");
    }

    @Test
    void noArgumentsShowTheCommands() {
        assertThat(run(2))
                .containsSubsequence(
                        "Learn by watching:", "shell", "Study one memory:", "swap", "Get help:", "completion");
    }

    @Test
    void aNameThatNoFileCanHaveIsBadInput() {
        assertThat(run(2, "run", "a\0b")).contains("'a?b' is no file name");
        assertThat(run(2, "run", "restart", "--cluster", "a\0b")).contains("'a?b' is no file name");
    }

    @Test
    void anEmptyFileDoesNotPassInSilence(@TempDir Path folder) throws IOException {
        Path file = Files.createFile(folder.resolve("empty.scn"));
        assertThat(run(0, "run", file.toString(), "--transport", "sim")).contains("warning: it has no statements");
        assertThat(run(0, "replay", file.toString(), "--transport", "sim")).contains("warning: it allocates no object");
    }

    @Test
    void extractingReplacesNothing(@TempDir Path folder) throws IOException {
        Path mine = Files.writeString(folder.resolve("three-node-ring.scn"), "mine");
        assertThat(run(2, "examples", "--extract", folder.toString())).contains("nothing was written");
        assertThat(folder.toFile().list()).hasSize(1);
        assertThat(mine).hasContent("mine");

        Files.delete(mine);
        run(0, "examples", "--extract", folder.toString());
        assertThat(mine).hasSameBinaryContentAs(Path.of("../examples/three-node-ring.scn"));
        assertThat(folder.resolve("faults/restart.scn")).exists();
        assertThat(folder.resolve("junit-project")).doesNotExist();
        assertThat(run(0, "examples", "--extract", folder.toString())).isEmpty();
    }

    private static String run(int status, String... args) {
        StringWriter screen = new StringWriter();
        assertThat(Main.run(new PrintWriter(screen), new PrintWriter(screen), args))
                .as("%s", screen)
                .isEqualTo(status);
        return screen.toString();
    }
}
