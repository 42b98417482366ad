package dev.backchain.study;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.alloc.Allocators;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SwapAndOverlaysTest {
    private static final String TREE = "root:60k(a:70k,b:80k(c:10k,d:25k))";

    /** Each policy's first victim is another, and x fits into the place of any one. */
    private static final String CROWD =
            "start old 16 5, start idle 16 5, start big 32 5, start waits 16 5, start low 16 1, run old, block waits, start x 16 5";

    @ParameterizedTest
    @CsvSource({"oldest,old", "least-recent,idle", "largest,big", "blocked,waits", "priority,low"})
    void eachPolicyChoosesItsVictim(String policy, String victim) {
        assertThat(Printed.by("swap", "--ops", CROWD, "--memory", "96", "--policy", policy, "--steps")
                        .out())
                .contains("priority 5: swaps out " + victim + "; loaded");
    }

    @Test
    void aProgramComesBackElsewhereAndHolesCostASwap() {
        String ops = "start a 1k, start b 1k, start c 1k, exit a, exit c, start d 2k, run b";
        Printed printed = Printed.by("swap", "--ops", ops, "--memory", "3k", "--policy", "oldest", "--json");
        assertThat(Stream.of("swappedOutBytes", "fragmentedSwapOuts", "swappedInBytes", "relocations")
                        .flatMap(field -> printed.numbers(field).stream()))
                .containsExactly(1024.0, 1.0, 1024.0, 1.0);
        assertThat(Printed.by("swap", "--ops", ops, "--memory", "3k", "--steps").lines())
                .containsSequence(
                        "6. start d, 2k, priority 0: swaps out b; loaded at 0",
                        "examine 1k at 0, 1k at 2k",
                        "merge 1k at 1k and 1k at 2k into 2k",
                        "merge 1k at 0 and 2k at 1k into 3k",
                        "examine 3k at 0",
                        "split 3k at 0 into 2k and 1k",
                        "[0: d 2k][2k: free 1k]",
                        "7. run b: swapped in at 2k, relocated from 1k",
                        "examine 1k at 2k",
                        "[0: d 2k][2k: b 1k]");
    }

    @ParameterizedTest
    @ValueSource(strings = {"interactive", "priorities", "round-robin"})
    void everyAllocatorSwapsAndAmpleMemoryNeverDoes(String workload) {
        Printed tight =
                Printed.by("swap", "--workload", workload, "--allocator", "all", "--operations", "500", "--json");
        assertThat(tight.numbers("swapOuts"))
                .as(tight.err())
                .hasSize(5 * Allocators.distinctNames().size())
                .doesNotContain(0.0);
        assertThat(Printed.by("swap", "--workload", workload, "--memory", "64m", "--json")
                        .numbers("swapOuts"))
                .containsOnly(0.0);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"a,c,d,a | 315", "c,b,root,c | 150", "root | 60", "c,a,c | 310"})
    void aCallLoadsWhatItsPathLacks(String calls, int loadedKibibytes) {
        Printed printed = Printed.by("overlays", TREE, "--calls", calls, "--allocator", "all", "--json");
        assertThat(printed.numbers("loadedBytes")).as(printed.err()).containsOnly(1024.0 * loadedKibibytes);
        assertThat(printed.numbers("neededBytes")).containsOnly(165.0 * 1024);
        assertThat(printed.numbers("flatBytes")).containsOnly(245.0 * 1024);
    }

    @Test
    void siblingsShareAddresses() {
        assertThat(Printed.by("overlays", " r : 1 KB ( a:2k , b:1k(c:2k) ) ", "--calls", "a, c", "--steps")
                        .lines())
                .contains("[0: r 1k][1k: a 2k][3k: free 1k]", "[0: r 1k][1k: b 1k][2k: c 2k]");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            overlays/r:1k(a:1k                    | character 5: this '(' is never closed
            overlays/r:1k)                        | character 5: this ')' closes nothing
            overlays/r:1k,s:1k                    | a tree has one root
            overlays/r:1k()                       | a segment is missing
            overlays/r:1k(a)                      | 'a' has no size
            overlays/r:0                          | the size of 'r' must be from 1
            overlays/r:1k(a:1k,a:2k)              | two segments are called 'a'
            overlays/r:1k(a:1k(b:1k)c:1k)         | a ',' or a ')' is missing
            overlays/root:1k/--calls/rot          | did you mean 'root'?
            overlays/r:1k(a:2k)/--memory/2k       | the path r, a needs 3k, and the memory has 2k
            overlays/r:1k/--memory/1k/--allocator/linear | linear cannot place the path to 'r'
            swap/--ops/start a 1m                 | program 'a' needs 1m, and the memory has 512k
            swap/--ops/start a 300k/--memory/400k/--allocator/buddy | buddy cannot place
            swap/--ops/run a                      | --ops:1: 'a' has not started
            swap/--ops/start a 1k,block a,run a   | --ops:3: 'a' is blocked
            swap/--ops/start a 1k,wake a          | --ops:2: 'a' is not blocked
            swap/--ops/start a 1k,start a 1k      | --ops:2: 'a' has started already
            swap/--ops/+1                         | write 'start NAME SIZE [PRIORITY]'
            swap/--policy/oldst                   | did you mean 'oldest'?
            """)
    void mistakesAreExplained(String command, String message) {
        Printed printed = Printed.by(command.split("/"));
        assertThat(printed.err()).contains(message);
        assertThat(printed.status()).isEqualTo(2);
    }
}
