package dev.backchain.docs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.cli.Flags;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs what README.md and docs/*.md show. Each page runs from top to bottom in one folder, which at first holds only a
 * copy of examples/. The tag of a fenced block says what happens to it:
 *
 * <ul>
 *   <li>{@code scenario}: it is played, and must pass.
 *   <li>Any tag and a file name, such as {@code scenario ring.scn}: it is saved for the commands below it.
 *   <li>{@code console}: each {@code $ ./backchain ...} line is run and must exit with 0, or with N if it ends in
 *       {@code # exits N}. Lines that start with {@code backchain> } are typed at it. The output lines shown must come
 *       in that order; any may be left out, {@code ...} stands for any text, and spacing is ignored. Times are not
 *       compared, and under {@code console varies} no number is.
 *   <li>{@code sh}, or any other: it is not run, but each {@code backchain ...} command in it must parse.
 * </ul>
 *
 * {@code -Dpage=shell.md} runs one page.
 */
class DocsTest {
    private static final Path ROOT = Path.of("..");

    @TempDir
    static Path folder;

    private static Terminal terminal;

    @BeforeAll
    static void open() throws IOException {
        terminal = new Terminal(folder);
    }

    @AfterAll
    static void close() throws Exception {
        terminal.close();
    }

    static List<Path> pages() throws IOException {
        try (Stream<Path> docs = Files.list(ROOT.resolve("docs"))) {
            return Stream.concat(Stream.of(ROOT.resolve("README.md")).filter(Files::exists), docs.sorted())
                    .filter(page -> page.toString().endsWith(System.getProperty("page", ".md")))
                    .toList();
        }
    }

    @ParameterizedTest
    @MethodSource("pages")
    void aPageShowsWhatHappens(Path page) throws IOException {
        terminal.reset(ROOT.resolve("examples"));
        check(page.getFileName().toString(), Files.readString(page));
    }

    @Test
    void aPageThatIsWrongFails() {
        String run = "```console\n$ ./backchain run three-node-ring --transport sim";
        List<String> wrongPages = List.of(
                "```scenario\ntransport sim\n1: new a\nexpect freed a\n```",
                run + " # exits 1\n```",
                run + "\nobjects 4 allocated, ...\n```",
                run + "\nok\nchecker ...\n```",
                "```console\n$ ls\n```",
                "```sh\ncat x | ./backchain shell --no-such-flag > y\n```");
        for (String page : wrongPages) {
            assertThatThrownBy(() -> check("wrong.md", page), page).hasMessageContaining("wrong.md:1");
        }
    }

    private static void check(String name, String markdown) throws IOException {
        for (Block block : Block.allOf(name, markdown)) {
            if (block.file().isPresent()) {
                Path file = folder.resolve(block.file().get());
                Files.createDirectories(file.getParent());
                Files.write(file, block.lines());
            } else if (block.is("scenario")) {
                Files.write(folder.resolve("shown.scn"), block.lines());
                Terminal.Result result = terminal.run(List.of("run", "shown.scn"), "");
                assertThat(result.status())
                        .as("%s%n%s", block.place(), result.output())
                        .isZero();
            } else if (block.is("console")) {
                for (ShownCommand command : ShownCommand.allOf(block)) {
                    run(block, command);
                }
            } else {
                for (List<String> words : ShownCommand.mentionedIn(block)) {
                    assertThat(Flags.mistakeIn(words))
                            .as("%s: %s", block.place(), words)
                            .isEmpty();
                }
            }
        }
    }

    private static void run(Block block, ShownCommand command) throws IOException {
        Terminal.Result result = terminal.run(command.arguments(), command.typed());
        String context = block.place() + ": " + command.line() + "\nprinted:\n" + result.output();
        assertThat(result.status()).as("%s", context).isEqualTo(command.status());
        Iterator<String> printed = result.output().lines().iterator();
        List<String> missing = new ArrayList<>();
        for (String shown : command.output()) {
            boolean found = false;
            while (!found && printed.hasNext()) {
                found = ShownCommand.matches(shown, printed.next(), block.is("varies"));
            }
            if (!found) {
                missing.add(shown);
            }
        }
        assertThat(missing.stream().findFirst())
                .as("%s%nbut not, in its place", context)
                .isEmpty();
    }
}
