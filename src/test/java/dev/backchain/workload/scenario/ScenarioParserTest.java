package dev.backchain.workload.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Transport;
import dev.backchain.config.Vocabulary;
import dev.backchain.workload.scenario.Statement.ErrorKind;
import dev.backchain.workload.scenario.Statement.State;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScenarioParserTest {
    private static final Vocabulary WORDS = new Vocabulary(
            List.of("segregated", "buddy"), List.of("backlinks", "backchain"), List.of("backlink", "refcount"));

    private static Scenario parse(String lines) {
        return ScenarioParser.parse("s.scn", lines.replace(';', '\n'), WORDS);
    }

    private static List<Statement> statements(String lines) {
        return parse(lines).lines().stream().map(Line::statement).toList();
    }

    @Test
    void operations() {
        assertThat(statements("1: new a;2:NEW b Bytes = 1 KB slots=3;1 : send a 2;set a.1 b;2: set b.2 NULL;1: get a.0;"
                        + "1: get a.0=b;1: get a.0 = null;1: write a -7;1: read a;1: read a=-7;drop a b;bind n a;"
                        + "2: unbind n;1: lookup n;1: compact;enter;1: leave"))
                .containsExactly(
                        new Statement.New(1, "a", 2, 8),
                        new Statement.New(2, "b", 3, 1024),
                        new Statement.Send(1, "a", 2),
                        new Statement.SetSlot(0, "a", 1, "b"),
                        new Statement.SetSlot(2, "b", 2, null),
                        new Statement.Get(1, "a", 0, false, null),
                        new Statement.Get(1, "a", 0, true, "b"),
                        new Statement.Get(1, "a", 0, true, null),
                        new Statement.Write(1, "a", -7),
                        new Statement.Read(1, "a", OptionalLong.empty()),
                        new Statement.Read(1, "a", OptionalLong.of(-7)),
                        new Statement.Drop(0, List.of("a", "b")),
                        new Statement.Bind(0, "n", "a"),
                        new Statement.Unbind(2, "n"),
                        new Statement.Lookup(1, "n"),
                        new Statement.Compact(1),
                        new Statement.Enter(0),
                        new Statement.Leave(1));
    }

    @Test
    void faultsAndExpectations() {
        assertThat(statements(
                        "expect error Out-Of-Memory 1: new a;settle;wait 5 us;hold 1 2;resume 1 2;partition 1 2|3 | 4;"
                                + "heal;reconnect 2 1;crash 1;exclude 2;restart 3;gc OFF;search a;why a;show;expect freed a;"
                                + "expect objects 7;expect order a"))
                .containsExactly(
                        new Statement.ExpectError(ErrorKind.OUT_OF_MEMORY, new Statement.New(1, "a", 2, 8)),
                        new Statement.Settle(),
                        new Statement.Wait(Duration.ofNanos(5000)),
                        new Statement.Hold(1, 2),
                        new Statement.Resume(1, 2),
                        new Statement.Partition(List.of(List.of(1, 2), List.of(3), List.of(4))),
                        new Statement.Heal(),
                        new Statement.Reconnect(2, 1),
                        new Statement.Crash(1),
                        new Statement.Exclude(2),
                        new Statement.Restart(3),
                        new Statement.Gc(false),
                        new Statement.Search("a"),
                        new Statement.Why("a"),
                        new Statement.Show(),
                        new Statement.ExpectState(State.FREED, List.of("a")),
                        new Statement.ExpectObjects(7),
                        new Statement.ExpectOrder(List.of("a")));
    }

    @Test
    void labelsMayBeAlmostAnything() {
        for (String label :
                List.of("new", "nodes", "slots", "Null", "7", "1:", "узел", "对象", "a.b", "<img/src=x>", "=1+1")) {
            assertThat(statements("1: new @;set @.1 @;1: get @.0 = @;1: read @ = 1".replace("@", label)))
                    .containsExactly(
                            new Statement.New(1, label, 2, 8), new Statement.SetSlot(0, label, 1, label),
                            new Statement.Get(1, label, 0, true, label),
                                    new Statement.Read(1, label, OptionalLong.of(1)));
        }
        assertThat(statements("1: new cafe\u0301;why caf\u00e9")).endsWith(new Statement.Why("caf\u00e9"));
    }

    @Test
    void theHeaderBeatsTheBaseAndTheFinalCountDecides() {
        Scenario scenario =
                parse("NODES 2;heap 64 KB;transport Sim;allocator buddy;tracking backchain;collector refcount;"
                        + "seed 9;without pin;option count-bits 2;option promote;1: new a;1: send a 4");
        assertThat(scenario.configure(ClusterConfig.of(5).withChecker(false)))
                .isEqualTo(ClusterConfig.of(2)
                        .withChecker(false)
                        .withHeap(65536)
                        .withTransport(Transport.SIM)
                        .withAllocator("buddy")
                        .withTracking("backchain")
                        .withCollector("refcount")
                        .withSeed(9)
                        .withoutSafeguard("pin")
                        .withCollectorOption("count-bits", "2")
                        .withCollectorOption("promote", "true"));
        scenario.check(4);
        assertThat(scenario.nodesNeeded()).isEqualTo(4);
        assertThatThrownBy(() -> scenario.check(3))
                .hasMessage("s.scn:12: there is no node 4; the cluster has nodes 1 to 3");
    }

    @Test
    void commentsGoWithTheirStatement() {
        Scenario scenario = parse("# A ring;# of two.;nodes 2;;# First;  settle  # then;show");
        assertThat(scenario.description()).isEqualTo("A ring of two.");
        assertThat(scenario.lines())
                .containsExactly(
                        new Line(6, "settle", "First then", "", new Statement.Settle()),
                        new Line(7, "show", "", "", new Statement.Show()));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '!', quoteCharacter = '"', textBlock = """
            1: nwe b                            ! 1: unknown statement 'nwe'; did you mean 'new'?
            1: new a;2: new a                   ! 2: the label 'a' already names an object
            1: new box;drop Box                 ! 2: unknown label 'Box'; did you mean 'box'?
            1: new a;set a.2 a                  ! 2: 'a' has no slot 2
            1: new a;set a.-1 a                 ! 2: 'a' has no slot -1
            1: new a;set a a                    ! 2: expected a slot like a.0
            1: new a;set a.0                    ! 2: the line ends where a label or null should follow
            1: new a bytes=0;1: read a          ! 2: 'a' has bytes=0
            1: new a bytes=0;1: write a 1       ! 2: 'a' has bytes=0
            1: new a;1: write a 9223372036854775808 ! 2: a value must be from
            1: new a bytes=-4                   ! 1: a size cannot be negative
            1: new a bytes=2g                   ! 1: bytes must be at most 1g
            1: new a slots=16777217             ! 1: slots must be from 0 to 16777216
            1: new a slots=1 slots=1            ! 1: 'slots' is given twice
            1: new a slot=1                     ! 1: unknown option 'slot'; did you mean 'slots'?
            1: new slots=1                      ! 1: 'new' needs a label first
            1: new null                         ! 1: 'new' needs a label first
            new a                               ! 1: 'new' needs the node that acts
            1 new a                             ! 1: a colon must follow
            0: new a                            ! 1: a node must be from 1 to 2047
            1: settle                           ! 1: 'settle' is not done by one node
            settle now                          ! 1: unexpected 'now'
            settle;nodes 2                      ! 2: 'nodes' is a header and must come before
            nodes 2;nodes 3                     ! 2: the header 'nodes' is repeated
            nodes 99999999999999999999          ! 1: nodes must be from 1 to 2047
            heap 1                              ! 1: a heap must be from 256 bytes
            allocator budy                      ! 1: unknown allocator 'budy'; did you mean 'buddy'?
            partition 1 2 | 2                   ! 1: node 2 is named twice
            partition 1 2                       ! 1: a partition needs two groups
            partition 1 || 2                    ! 1: expected a node before '|'
            hold 1 1                            ! 1: 'hold' needs two different nodes
            wait 5                              ! 1: '5' is not a duration
            leave                               ! 1: this 'leave' has no 'enter'
            1: new a;expect order a             ! 2: 'expect order' needs an earlier 'search'
            expect error lots settle            ! 1: unknown error 'lots'; did you mean 'lost'?
            expect error lost expect objects 1  ! 1: a statement that acts must follow
            """)
    void mistakesNameTheirLine(String lines, String message) {
        assertThatThrownBy(() -> parse(lines))
                .isInstanceOf(InputException.class)
                .hasMessageStartingWith("s.scn:" + message);
    }

    @Test
    void theBadFilesFailOnTheLineInTheirName() throws IOException {
        try (Stream<Path> files = Files.list(Path.of("test/resources/bad"))) {
            assertThat(files.filter(file -> file.toString().endsWith(".scn")))
                    .isNotEmpty()
                    .allSatisfy(file -> {
                        String line = file.toString().replaceAll(".*\\.line(\\d+)\\.scn", "$1");
                        assertThatThrownBy(() -> {
                                    Scenario scenario = ScenarioParser.parse(file, WORDS);
                                    scenario.check(scenario.configure(ClusterConfig.of(3))
                                            .size());
                                })
                                .hasMessageStartingWith(file + ":" + line + ": ");
                    });
        }
    }

    @Test
    void aShellKeepsItsLabelsAndARefusedLineChangesNothing() {
        ScenarioParser shell = ScenarioParser.interactive(2);
        assertThat(shell.parseLine("1:\tnew\u00a0a")).isPresent();
        assertThatThrownBy(() -> shell.parseLine("3: new b")).hasMessageStartingWith("there is no node 3");
        assertThatThrownBy(() -> shell.parseLine("1: new b slots=1 x")).isInstanceOf(InputException.class);
        assertThatThrownBy(() -> shell.parseLine("nodes 3")).hasMessageContaining("running cluster");
        assertThat(shell.labels()).containsExactly("a");
        assertThat(shell.parseLine("set a.0 a").orElseThrow().number()).isEqualTo(2);
        assertThat(shell.parseLine(" # nothing")).isEmpty();
        shell.forget("a");
        assertThat(shell.parseLine("2: new a")).isPresent();
    }

    @Test
    void theReferenceCoversEveryKeyword() throws IOException {
        String page = Files.readString(Path.of("../docs/scenarios.md"));
        assertThat(page)
                .contains(ScenarioParser.keywords())
                .contains(ScenarioParser.errorKinds())
                .contains(Header.KEYWORDS);
    }
}
