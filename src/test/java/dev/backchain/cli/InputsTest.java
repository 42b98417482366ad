package dev.backchain.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.workload.dump.HprofWriter;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** In the tables, a slash ends a line and a tilde is a tab. */
class InputsTest {
    @TempDir
    Path folder;

    private Path file(String text) throws IOException {
        return Files.writeString(
                folder.resolve("input"), text.replace('/', '\n').replace('~', '\t'));
    }

    /** Each is a root that points to a second object, and a third that points to the root. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            1        | `# SNAP/# FromNodeId~ToNodeId/1~2/3~1`
            1        | % asym positive/% 2 3 3/1 2~1~1136/3 1~1~1137
            1        | %%MatrixMarket matrix coordinate real general/3 3 2/1 2 0.5/3 1 0.5
            1        | Source,Target,Type/1,2,Directed/3,1,Directed
            1        | Id,Target,Source/7,2,1/8,1,3
            1        | ,source,target/0,1,2/1,3,1
            1        | sep=;/My graph;;/;;/From;To;Weight/1;2;0,5/3;1;1,5/;;
            1        | citing cited/1 2/3 1
            1        | 1 2 # first/ 3, 1% second/1~~2
            1        | "source","target","note"/"1","2","two/9,9 lines"/"3","1",""
            1        | 1 01/001 1
            1        | 1,2.0/3,1.0
            a        | a b {'weight': 1, 'hue': 2}/c a {}
            C#       | C#,F#/"Smith, J.",C#
            New York | New York~San Jose/Los Angeles~New York
            """)
    void edgeListsAsPeopleSaveThem(String root, String text) throws IOException {
        Cli played = Cli.run(
                "replay", file(text), "--roots", root, "--transport", "sim", "--place", "round-robin", "--json");
        assertThat(played.json()).as(played.err()).contains("\"allocated\":3,\"live\":2,");
    }

    @Test
    void aFlagSettlesWhetherNamesAreAHeader() throws IOException {
        assertThat(Cli.run("replay", file("whence,whither/f,g"), "--transport", "sim")
                        .out())
                .contains("4 allocated, 0 live");
        assertThat(Cli.run("replay", file("whence,whither/f,g"), "--transport", "sim", "--header")
                        .out())
                .contains("2 allocated");
        assertThat(Cli.run("replay", file("from,to/f,g"), "--transport", "sim", "--no-header")
                        .out())
                .contains("4 allocated");
    }

    @Test
    void aNameAmongNumbersIsPointedOut() throws IOException {
        assertThat(Cli.run("replay", file("1,2/NaN,3"), "--transport", "sim").err())
                .contains(":2: warning: 'NaN' is taken as an id");
    }

    @Test
    void compareTakesAPackedEdgeList() throws IOException {
        Path packed =
                Files.write(folder.resolve("g"), HprofWriter.gzip("1 2\n2 1\n3 4\n".getBytes(StandardCharsets.UTF_8)));
        Cli compared = Cli.run("compare", packed, "--roots", "3", "--collector", "backlink,refcount", "--json");
        assertThat(compared.json()).contains("\"freed\":2").contains("\"freed\":0");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            replay           | 1 2/3/4 5                          | :2: an edge needs two ids
            replay           | Source~Target~W/1~2~1/3~~1         | :3: an edge needs two ids
            replay           | 1,2/3,"4/5,6                       | :2: a quotation mark is not closed
            replay --roots 9 | 1 2                                | --roots names '9', which is in no edge
            replay --dump 2  | 1 2                                | --dump does not apply to an edge list
            replay --roots 1 | a T0 O1 S8 N0                      | --roots does not apply to a trace
            replay           | 20/2/a 0 8/f 0                     | is a malloc trace; 'backchain alloc
            compare          | = Start/@ [0x1] + 0x10 0x8         | is a glibc mtrace log; 'backchain alloc
            replay           | nodes 2/1: new a                   | is a scenario; 'backchain run
            replay           | version: 1/heap: 1m                | is a cluster file
            replay           | `{"snapshot":{"meta":{}}}`         | the V8 heap snapshot lacks the field 'type'
            replay           | *Vertices 2/*Arcs/1 2              | Export it as GraphML
            run              | digraph g {/a -> b/}               | is a DOT graph; 'backchain replay
            replay           | ==7== Memcheck/--7-- free(0x0)     | is a log of valgrind
            alloc            | ==7== Memcheck                     | record it with --trace-malloc=yes
            alloc            | v 10400 3/X a.out/x a.out          | is a heaptrack recording
            alloc            | 1 2/2 3                            | is an edge list; 'backchain replay
            run              | a T0 O1 S8 N0                      | is a GarCoSim trace; 'backchain replay
            explore          | JAVA PROFILE 1.0.2                 | is a JVM heap dump; 'backchain replay
            run restart --cluster | nodes 2/1: new a              | is a scenario
            run              | frobnicate 3                       | :1:
            alloc            | = Start/@ [0x1] + 0x10/= End       | :2: cannot read
            alloc            | = Start/+ 0x1 0x1/< 0x1/- 0x2/= End | :4: the '<' before this line has no '>'
            """)
    void refusalsSayWhatToDo(String command, String text, String message) throws IOException {
        Cli refused = Cli.run(Stream.concat(Stream.of(command.split(" ")), Stream.of(file(text)))
                .toArray());
        assertThat(refused.err()).contains(message);
        assertThat(refused.status()).isEqualTo(2);
    }

    @Test
    void aPortableHeapDumpIsNamed() throws IOException {
        assertThat(Cli.run("replay", file("\0\22portable heap dump\0\0\0\6")).err())
                .contains("OpenJ9", "jcmd");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            = Start/@ my app:(f+0x1)[0x2] + 0xa0 0x20/@ [0x2] < 0xa0/@ [0x2] > 0xa0 0x40/= End | 64 | 2 |
            + 0xa0 0x20/- 0xa0/+ 0xa0 0/+ (nil) 0xffffffffffffffff/! 0xa0 0x9000               | 32 | 3 |
            = Start/- 0xb0/+ 0xa0 0x10                                                        | 16 | 1 | :2: warning: no block is known at 0xb0
            = Start/< 0xb0/> 0xc0 0x10/- 0xc0                                                 | 16 | 2 | :2: warning: no block is known at 0xb0
            = Start/+ 0xa0 0x10/+ 0xa0 0x20                                                   | 32 | 3 | :3: warning: 0xa0 is handed out again
            = Start/+ 0xa0 0x10/@ app:[0x                                                     | 16 | 1 | :3: warning: the last line is cut short
            ==7== Memcheck/--7-- calloc(4,8) = 0xA0/--7-- realloc(0xA0,64) = 0xB0/--7-- free(0xB0) | 64 | 3 |
            --7-- realloc(0x0,16)malloc(16) = 0xA0/--7-- realloc(0xA0,0)free(0xA0)/--7--  = 0/--7-- free(0x0) | 16 | 2 |
            --7-- _Znwm(16) = 0xA0/hi--7-- memalign(al 64, size 32) = 0xC0/--7-- _ZdlPvm(0xA0)/--7-- malloc(99) = 0x0 | 48 | 3 |
            --7-- malloc(16) = 0xA0/==7== /--7-- free(0xB0)                                   | 16 | 1 | :3: warning
            a 0 8/f 1/f 0                                                                     | 8  | 2 | :2: warning: id 1 was never allocated
            a 0 8/f 1/f 2/f 3/f 4/f 5/f 6/f 7                                                 | 8  | 1 | 2 more warnings
            """)
    void mallocLogsThatDoNotAddUpArePlayed(String text, int peak, int operations, @Nullable String warning)
            throws IOException {
        Cli played = Cli.run("alloc", file(text), "--json");
        assertThat(played.json()).contains("\"peakLiveBytes\":" + peak + ",", "\"operations\":" + operations + ",");
        assertThat(played.err()).matches(err -> warning == null ? err.isEmpty() : err.contains(warning));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            replay web-pages --roots home --transport sim    | 7 allocated, 4 live
            replay two-threads --transport sim               | 3 allocated, 1 live
            alloc growing-buffer --cluster tiny-heaps        | 10 operations
            alloc growing-buffer --cluster across-hosts      | heap 256m
            compare three-node-ring --collector refcount     | refcount
            compare two-threads --collector refcount         | refcount
            explore three-node-ring --seeds 2                | 2
            run web-pages                                    | is an edge list; 'backchain replay web-pages'
            node --cluster across-hosts --id 1               | needs your own hosts
            replay restart                                   | is a scenario
            """)
    void anExamplesNameStandsForItsFile(String command, String text) {
        Cli cli = Cli.run((Object[]) command.split(" "));
        assertThat(cli.status() == 0 ? cli.out() : cli.err())
                .contains(text)
                .doesNotContain("no such file", "unknown option");
    }
}
