package dev.backchain.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Program;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A user's Java program under {@code run}, {@code compare} and {@code explore}. */
class ProgramsTest {
    @TempDir
    Path folder;

    /** It fails unless each run starts with fresh static fields. */
    public static class OnClassPath implements Program {
        private static int runs;

        @Override
        public void run(Cluster cluster) {
            assert ++runs == 1;
            cluster.node(1).allocate().bind(cluster.parameter("name", "none"));
        }
    }

    /** The body begins on line 4. */
    private Path program(String body) throws IOException {
        return Files.writeString(folder.resolve("Mine.java"), """
                import dev.backchain.cluster.*; import java.time.*; import java.util.*; import java.util.concurrent.*;
                public class Mine implements Program {
                  public void run(Cluster cluster) throws Exception {
                """ + body + "}}");
    }

    private Cli sim(String body, Object... flags) throws IOException {
        return Cli.run(Stream.concat(Stream.of("run", program(body), "--transport", "sim"), Stream.of(flags))
                .toArray());
    }

    private Cli explore(Object... words) {
        return Cli.run(Stream.concat(Stream.of("explore", "--save", folder.resolve("failure.scn")), Stream.of(words))
                .toArray());
    }

    private static Cli repeat(Cli explored) {
        String command = explored.out().substring(explored.out().indexOf("./backchain ") + "./backchain ".length());
        return Cli.run((Object[]) command.lines().findFirst().orElseThrow().split(" "));
    }

    @ParameterizedTest
    @ValueSource(strings = {"sim", "netty"})
    void atItsEndThreadsAreEndedHandlesClosedAndLinksHealed(String transport) throws IOException {
        Cli run = Cli.run("run", program("""
                Handle far = cluster.node(1).allocate().send(2);
                cluster.node(3).allocateAll(5, 0, 0);
                cluster.spawn(() -> { while (true) far.getAndAdd(0, 1); });
                cluster.faults().hold(2, 1);
                cluster.node(3).allocateAsync(0, 0);
                System.out.println("printed");
                """), "--transport", transport, "--json");
        assertThat(run.json()).as(run.err()).startsWith("{").contains("\"ok\":true", "\"live\":0");
        assertThat(run.err()).contains("printed");
    }

    @Test
    void anExceptionThatNobodyAwaitsFailsTheRun() throws IOException {
        Cli run = sim("cluster.spawn(() -> 1 / cluster.node(1).allocate().read());\ncluster.settle();");
        assertThat(run.status()).isEqualTo(1);
        assertThat(run.err()).isEqualToIgnoringWhitespace("/ by zero (ArithmeticException) at Mine.java:4 in thread 1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"sim", "netty"})
    void aDeadlockSaysWhoWaitsWhere(String transport) throws IOException {
        Cli run = Cli.run("run", program("""
                Handle held = cluster.node(1).allocate();
                Pending<?> thread = cluster.spawn(() -> cluster.whenFreed(held.id()).await());
                thread.await();
                """), "--transport", transport);
        assertThat(run.status()).isEqualTo(1);
        assertThat(run.err())
                .startsWith("deadlock")
                .contains("main: at Mine.java:6, waits for thread 1", "thread 1: at Mine.java:5, waits for node 1");
    }

    @Test
    void aJavaLockHeldAcrossAWaitNamesBothThreads() throws IOException {
        Cli run = sim("""
                synchronized (this) {
                  cluster.spawn(() -> { synchronized (this) { return 1; } });
                  cluster.sleep(Duration.ofSeconds(1));
                }
                """);
        assertThat(run.status()).isEqualTo(1);
        assertThat(run.err())
                .contains(
                        "thread 1 is blocked outside the cluster, by a Java lock that main holds",
                        "main: at Mine.java:6, in Cluster.sleep");
    }

    @ParameterizedTest
    @ValueSource(strings = {"cluster.node(1).allocate().close();", "Thread.onSpinWait();"})
    void aProgramThatNeverEndsIsStopped(String step) throws IOException {
        Cli run = sim("while (!Thread.interrupted()) " + step, "--time-limit", "300ms");
        assertThat(run.status()).isEqualTo(1);
        assertThat(run.err()).contains("has not ended within the time limit of 300ms", "main: at Mine.java:4");
    }

    @Test
    void threadsOfItsOwnWorkAndAreNoticed() throws IOException {
        Cli run = sim("""
                Handle far = cluster.node(1).allocate().send(2);
                Thread own = new Thread(() -> far.write(7));
                own.start();
                own.join();
                assert far.read() == 7;
                """);
        assertThat(run.status()).as(run.err()).isZero();
        assertThat(run.err()).contains("a seed does not repeat");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            int x = "a";                     | a=1      | Mine.java:4: incompatible types
            cluster.parameter("rounds", 1);  | round=2  | --param round is not used
            cluster.parameter("rounds", 1);  | rounds=x | --param rounds must be a whole number
            cluster.parameter("rounds", 1);  | rounds   | --param takes NAME=VALUE
            } Mine(int x) {                  | a=1      | needs a constructor without arguments
            """)
    void mistakesAreBadInput(String body, String parameter, String message) throws IOException {
        Cli run = sim(body, "--param", parameter);
        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains(message).doesNotContain("\tat ");
    }

    @Test
    void whatIsNoProgramIsRefused() throws IOException {
        assertThat(Cli.run("run", Files.writeString(folder.resolve("Plain.java"), "class Plain {}"))
                        .err())
                .contains("no class in it implements");
        assertThat(Cli.run("run", "--program", "java.lang.String").err()).contains("does not implement");
        assertThat(Cli.run("run", "--program", "Nowhere").err()).contains("BACKCHAIN_CLASSPATH");
        assertThat(Cli.run(
                                "run",
                                "--program",
                                OnClassPath.class.getName(),
                                "--faults",
                                Files.writeString(folder.resolve("f.scn"), "heal\n1: new a"))
                        .err())
                .contains("f.scn:2: beside a program");
    }

    @Test
    void itMayUseTheFilesBesideIt() throws IOException {
        Files.writeString(
                folder.resolve("Helper.java"), "class Helper { static String word() { return \"h\u00e9\"; } }");
        assertThat(sim("System.out.println(Helper.word());").out()).contains("h\u00e9");
    }

    @Test
    void theReportAndTheEventsNameThreadAndLine() throws IOException {
        Path report = folder.resolve("r.html");
        Path events = folder.resolve("e.jsonl");
        sim("cluster.spawn(() -> cluster.node(2).allocate()).await();", "--report", report, "--events", events);
        assertThat(report).content().contains("thread 1, Mine.java:4: node 2: allocate", "public class Mine");
        assertThat(events).content().contains("\"thread\":\"thread 1\",\"file\":\"Mine.java\",\"line\":4");
    }

    @Test
    void compareSweepsParameters() {
        Cli sweep = Cli.run(
                "compare",
                "--program",
                OnClassPath.class.getName(),
                "--param",
                "name=a,=b",
                "--collector",
                "backlink",
                "--transport",
                "sim",
                "--csv");
        List<String> lines = sweep.out().lines().toList();
        int column = List.of(lines.get(0).split(",")).indexOf("name");
        assertThat(sweep.status()).as(sweep.out()).isZero();
        assertThat(lines.stream().skip(1).map(line -> line.split(",")[column])).containsExactly("a", "'=b");
    }

    @Test
    void exploreFindsARaceAndItsCommandRepeatsIt() {
        Cli found = explore("Unlink");
        assertThat(found.status()).isEqualTo(1);
        assertThat(found.out()).startsWith("the list has 0 items, and should have 1");
        assertThat(repeat(found).err()).startsWith("the list has 0 items, and should have 1");
    }

    @Test
    void faultsAreShrunkToThoseThatMatter() throws IOException {
        Cli found = explore(program("""
                Handle far = cluster.node(1).allocate().send(2);
                for (int i = 0; i < 20; i++) {
                  try { far.getAndAdd(0, 1); }
                  catch (OperationException e) { assert e.kind() != OperationException.Kind.LOST : "lost it"; }
                }
                """), "--faults", "holds,crashes");
        assertThat(found.out()).startsWith("lost it");
        assertThat(found.out().lines().filter(line -> line.startsWith("    ") && !line.contains("after")))
                .singleElement()
                .asString()
                .containsPattern("(exclude|restart) [12]");
        assertThat(repeat(found).err()).startsWith("lost it");
    }

    @Test
    void aThreadThatAFaultHasEndedDoesNotFailTheRunAndRunsRepeat() throws IOException {
        Path polls = program("""
                Handle flag = cluster.node(1).allocate();
                Handle far = flag.send(2);
                cluster.spawn(() -> { far.write(1); return far.getAndAdd(0, 1); });
                while (flag.read() < 2) { cluster.sleep(Duration.ofMillis(1)); }
                """);
        Function<Integer, String> digest = threads -> {
            Cli run = explore(
                    polls, "--faults", "holds,crashes", "--seeds", "1..25", "--threads", threads, "--time-limit", "2m");
            assertThat(run.status()).as(run.out()).isZero();
            return run.out().substring(run.out().indexOf("digest"));
        };
        assertThat(digest.apply(1)).isEqualTo(digest.apply(2));
    }

    @Test
    void theLiveHeapOfTheSetUpIsNoFloatingGarbage() throws IOException {
        Path file = program("""
        cluster.node(1).allocateAll(100, 1, 8);
        cluster.startMeasuring();
        try (Handle cycle = cluster.node(1).allocate()) { cycle.set(0, cycle); }
        """);
        Cli run = Cli.run("compare", file, "--transport", "sim", "--collector", "backlink", "--json");
        assertThat(run.json()).contains("\"garbagePeak\":1,").doesNotContain("\"delayP50Micros\":0,");
    }
}
