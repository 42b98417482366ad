package dev.backchain.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The examples of docs/own-collector.md, built outside the tree and found as a user's would be. */
class OwnAlgorithmTest {
    private static final Path EXAMPLE = Path.of("../examples/own-collector");
    private static final Path COLLECTOR = EXAMPLE.resolve("SimpleCollector.java");
    private static final Path PROTOCOL = Path.of("../examples/own-references/ConfirmedCounting.java");
    private static final Path ALLOCATOR = Path.of("../examples/own-allocator/ExactLists.java");
    private static final String RUN = "run ../examples/sent-many-times.scn --transport sim ";
    private static final String OWN_PROTOCOL = "--collector refcount --references example";

    private static Cli runWith(Path classes, String words) throws IOException {
        return runWith(classes, EXAMPLE, words);
    }

    private static void compile(Path classes, Path source) {
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", "-d", classes.toString(), source.toString()))
                .isZero();
    }

    /** Builds an example with one piece of its text replaced, and runs a command with it. */
    private static Cli runChanged(Path classes, Path source, String text, String replacement, String words)
            throws IOException {
        assertThat(source).content().contains(text);
        compile(
                classes,
                Files.writeString(
                        classes.resolve(source.getFileName()),
                        Files.readString(source).replace(text, replacement)));
        return runWith(classes, source.getParent(), words);
    }

    private static Cli runWith(Path classes, Path services, String words) throws IOException {
        ClassLoader before = Thread.currentThread().getContextClassLoader();
        URL[] path = {classes.toUri().toURL(), services.toUri().toURL()};
        try (URLClassLoader loader = new URLClassLoader(path, before)) {
            Thread.currentThread().setContextClassLoader(loader);
            return Cli.run((Object[]) words.split(" ", -1));
        } finally {
            Thread.currentThread().setContextClassLoader(before);
        }
    }

    @Test
    void getsRunCompareAndExplore(@TempDir Path classes) throws IOException {
        compile(classes, COLLECTOR);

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
    void aProtocolIsKnownToFilesReportsAndExplore(@TempDir Path classes) throws IOException {
        compile(classes, PROTOCOL);
        Path cluster = Files.writeString(classes.resolve("c.yaml"), "collector: refcount\nreferences: example\n");
        Path report = classes.resolve("r.html");
        String explore = "explore " + OWN_PROTOCOL + " --seeds 1..40 --save " + classes.resolve("f.scn");

        assertThat(runWith(classes, PROTOCOL.getParent(), RUN + "--json --cluster " + cluster + " --report " + report)
                        .out())
                .contains("\"ARRIVED\"", "\"ok\" : true");
        assertThat(report).content().contains("[\"DROPPED\"", "count it, and tell its sender");
        assertThat(runWith(classes, PROTOCOL.getParent(), "run --help").out()).contains("example", "confirm");
        assertThat(runWith(classes, PROTOCOL.getParent(), explore).out()).startsWith("no failure");
        assertThat(runWith(classes, PROTOCOL.getParent(), explore + " --without confirm")
                        .out())
                .contains("freed");
    }

    @Test
    void anAllocatorIsKnownToAllocCompareAndExplore(@TempDir Path classes) throws IOException {
        compile(classes, ALLOCATOR);
        Path services = ALLOCATOR.getParent();

        assertThat(runWith(classes, services, "alloc --ops +10,+20,-0,+40,+16 --allocator example --addresses")
                        .out())
                .isEqualTo("0\n16\n48\n0\n");
        // It never merges and does not tell its free blocks, so its map must claim no merge.
        assertThat(runWith(
                                classes,
                                services,
                                "alloc --ops A=3,B=4,C=5,-A,-B --unit 1 --heap 20 --allocator example --steps")
                        .out())
                .contains("[0: A 3][3: B 4][7: C 5][12: free 8]", "[0: free 7][7: C 5]")
                .doesNotContain("merge");
        assertThat(runWith(
                                classes,
                                services,
                                "compare dlist --objects 50 --nodes 1 --transport sim --allocator all --csv")
                        .out())
                .contains("backlink,example,backlinks,ok");
        assertThat(runWith(
                                classes,
                                services,
                                "explore --allocator example --seeds 1..40 --save " + classes.resolve("f.scn"))
                        .out())
                .startsWith("no failure");
    }

    static Stream<Arguments> mistakes() {
        return Stream.of(
                Arguments.of(
                        PROTOCOL,
                        "return ref;",
                        "return ref / 0;",
                        RUN + OWN_PROTOCOL,
                        1,
                        "the example reference protocol threw java.lang.ArithmeticException: / by zero at ConfirmedCounting"),
                Arguments.of(
                        PROTOCOL,
                        "return ref;",
                        "return 0;",
                        RUN + OWN_PROTOCOL,
                        1,
                        "the example reference protocol gave a reference the token 0"),
                Arguments.of(
                        PROTOCOL,
                        "List.of(Kind.values())",
                        "List.of()",
                        RUN + OWN_PROTOCOL,
                        1,
                        "the example reference protocol threw java.lang.IllegalArgumentException: the kind ARRIVED is unknown"),
                Arguments.of(
                        PROTOCOL,
                        "\"example\"",
                        "\"Leases\"",
                        RUN + OWN_PROTOCOL,
                        2,
                        "ConfirmedCounting is called 'Leases', and so is another reference protocol"),
                Arguments.of(
                        ALLOCATOR,
                        "\"example\"",
                        "\"buddy\"",
                        RUN + "--allocator buddy",
                        2,
                        "ExactLists is called 'buddy', and so is another allocator"),
                Arguments.of(
                        ALLOCATOR,
                        "firstUnusedUnit += units;",
                        "",
                        "alloc --ops +10,+20 --allocator example",
                        1,
                        "the example allocator placed 20 bytes at the offset 0, which overlaps a block in use"),
                Arguments.of(
                        ALLOCATOR,
                        "capacityBytes / UNIT_BYTES",
                        "capacityBytes / 0",
                        RUN + "--allocator example",
                        1,
                        "the example allocator threw java.lang.ArithmeticException"));
    }

    static Stream<Arguments> mistakesOfCollectors() {
        String ring = "run ../examples/three-node-ring.scn --transport sim --collector simple";
        return Stream.of(
                Arguments.of(
                        COLLECTOR,
                        "context.send(from, Kind.TELL,",
                        "context.send(from, 99,",
                        ring,
                        1,
                        "the simple collector has refused a record: unknown record kind 99"),
                Arguments.of(
                        COLLECTOR,
                        "sum += record.word(1);",
                        "sum /= 0;",
                        ring,
                        1,
                        "the simple collector threw java.lang.ArithmeticException"),
                Arguments.of(
                        COLLECTOR,
                        "sum += record.word(1);",
                        "sum /= 0;",
                        ring.replace("sim ", "netty "),
                        1,
                        "the simple collector threw java.lang.ArithmeticException"));
    }

    @ParameterizedTest
    @MethodSource({"mistakes", "mistakesOfCollectors"})
    void aFaultyPlugInIsNamed(
            Path source, String text, String replacement, String words, int status, String error, @TempDir Path classes)
            throws IOException {
        Cli cli = runChanged(classes, source, text, replacement, words);
        assertThat(cli.err()).contains(error).doesNotContain("\tat ");
        assertThat(cli.status()).isEqualTo(status);
    }

    @Test
    void aPlanThatCannotBeLoadedIsBadInput(@TempDir Path empty) throws IOException {
        Cli cli = runWith(empty, "run ../examples/backpacks.scn");
        assertThat(cli.status()).isEqualTo(2);
        assertThat(cli.err()).contains("cannot be loaded", "SimpleCollector");
    }

    @Test
    void thePageShowsTheExampleAsItIs() throws IOException {
        String code = Files.readString(COLLECTOR) + Files.readString(PROTOCOL) + Files.readString(ALLOCATOR);
        assertThat(Pattern.compile("(?s)```java\n(.*?)```")
                        .matcher(Files.readString(Path.of("../docs/own-collector.md")))
                        .results())
                .isNotEmpty()
                .allSatisfy(excerpt -> assertThat(code).containsIgnoringWhitespaces(excerpt.group(1)));
    }
}
