package dev.backchain.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The example of docs/own-collector.md, built and found as a user's would be. */
class OwnCollectorTest {
    private static final Path EXAMPLE = Path.of("../examples/own-collector");

    private static Cli runWith(Path classes, String words) throws IOException {
        ClassLoader before = Thread.currentThread().getContextClassLoader();
        URL[] path = {classes.toUri().toURL(), EXAMPLE.toUri().toURL()};
        try (URLClassLoader loader = new URLClassLoader(path, before)) {
            Thread.currentThread().setContextClassLoader(loader);
            return Cli.run((Object[]) words.split(" ", -1));
        } finally {
            Thread.currentThread().setContextClassLoader(before);
        }
    }

    @Test
    void getsRunCompareAndExplore(@TempDir Path classes) throws IOException {
        String source = EXAMPLE.resolve("SimpleCollector.java").toString();
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", "-d", classes.toString(), source))
                .isZero();

        assertThat(runWith(classes, "run ../examples/backpacks.scn --collector simple")
                        .status())
                .isZero();
        Path report = classes.resolve("ring.html");
        assertThat(runWith(
                                classes,
                                "run ../examples/three-node-ring.scn --transport sim --collector simple --report "
                                        + report)
                        .status())
                .isZero();
        assertThat(Files.readString(report)).contains("[\"ASK\"", "Which others do you reach?", "known to be live: ");
        assertThat(runWith(classes, "compare dlist --objects 50 --nodes 1 --transport sim --csv")
                        .out())
                .contains("simple,segregated,none,ok,50,0,");
        assertThat(runWith(classes, "explore --collector simple --seeds 1..20 --save " + classes.resolve("f.scn"))
                        .out())
                .startsWith("no failure");
    }

    @Test
    void aPlanThatCannotBeLoadedIsBadInput(@TempDir Path empty) throws IOException {
        Cli cli = runWith(empty, "run ../examples/backpacks.scn");
        assertThat(cli.status()).isEqualTo(2);
        assertThat(cli.err()).contains("cannot be loaded", "SimpleCollector");
    }

    @Test
    void thePageShowsTheExampleAsItIs() throws IOException {
        String code = Files.readString(EXAMPLE.resolve("SimpleCollector.java"));
        assertThat(Pattern.compile("(?s)```java\n(.*?)```")
                        .matcher(Files.readString(Path.of("../docs/own-collector.md")))
                        .results())
                .isNotEmpty()
                .allSatisfy(excerpt -> assertThat(code).containsIgnoringWhitespaces(excerpt.group(1)));
    }
}
