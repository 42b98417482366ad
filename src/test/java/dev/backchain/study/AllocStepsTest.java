package dev.backchain.study;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.alloc.Allocators;
import dev.backchain.study.alloc.AllocPattern;
import dev.backchain.study.alloc.AllocSteps;
import dev.backchain.study.alloc.AllocStudy;
import dev.backchain.study.alloc.AllocatorSetup;
import dev.backchain.study.alloc.ClassroomOps;
import dev.backchain.study.alloc.HeapAction;
import dev.backchain.study.alloc.MallocTrace;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class AllocStepsTest {
    private static List<String> steps(String ops, String flags) {
        List<String> command = new ArrayList<>(List.of("alloc", "--steps", "--ops", ops));
        command.addAll(List.of(flags.split(" ")));
        Printed printed = Printed.by(command.toArray(String[]::new));
        assertThat(printed.status()).as(printed.err()).isZero();
        return printed.lines();
    }

    static List<String> allocators() {
        return Allocators.distinctNames();
    }

    @Test
    void aBuddyExerciseRunsAsItIsWritten() {
        assertThat(steps("A = 100 K, B=240K, -A, -B", "--heap 1M --allocator buddy"))
                .containsSequence(
                        "[0: free 1M]",
                        "1. allocate A, 100K: at 0, examined 4",
                        "split 1M at 0 into 512K and 512K",
                        "split 512K at 0 into 256K and 256K",
                        "split 256K at 0 into 128K and 128K",
                        "[0: A 128K][128K: free 128K][256K: free 256K][512K: free 512K]",
                        "2. allocate B, 240K: at 256K, examined 1",
                        "[0: A 128K][128K: free 128K][256K: B 256K][512K: free 512K]",
                        "3. free A at 0",
                        "merge 128K at 0 and 128K at 128K into 256K",
                        "[0: free 256K][256K: B 256K][512K: free 512K]",
                        "4. free B at 256K",
                        "merge 256K at 0 and 256K at 256K into 512K",
                        "merge 512K at 0 and 512K at 512K into 1M",
                        "[0: free 1M]");
    }

    @Test
    void aUnitOfOneByteRoundsNothing() {
        assertThat(steps("+10,+25,-0,+7,+99", "--heap 100 --unit 1 --allocator free-list:worst"))
                .containsSequence(
                        "4. allocate #2, 7 bytes: at 35, examined 2",
                        "examine 10 at 0, 65 at 35",
                        "split 65 at 35 into 7 and 58",
                        "[0: free 10][10: #1 25][35: #2 7][42: free 58]",
                        "5. allocate #3, 99 bytes: failed, examined 2");
    }

    @Test
    void aLargeUnitIsTheSmallestBlockAndWidensTheDefaultHeap() {
        assertThat(steps("A=1k,B=1k", "--unit 64k --allocator buddy"))
                .contains("[0: A 64k][64k: B 64k][128k: free 128k][256k: free 256k]");
    }

    @Test
    void aNameMayBeUsedAgainOnceItIsFreed() {
        assertThat(steps("A=16,-A,A=32,-A", "--heap 64 --allocator bitmap"))
                .containsSubsequence("[0: A 16][16: free 48]", "[0: A 32][32: free 32]", "4. free A at 0");
    }

    @Test
    void segregatedMergesSmallBlocksOnlyWhenItNeedsThem() {
        assertThat(steps("A=16,B=16,C=16,-A,-B,D=32", "--heap 48"))
                .containsSequence("5. free B at 16", "[0: free 16][16: free 16][32: C 16]")
                .containsSequence("merge 16 at 0 and 16 at 16 into 32", "[0: D 32][32: C 16]");
    }

    @Test
    void partitionsNeitherSplitNorMergeHoweverManyTheyAre() {
        assertThat(steps("+1,+1,-0,-1", "--heap 4k --unit 1 --allocator partitions --partitions 10"))
                .anyMatch(line -> line.startsWith("[0: #0 10][10: #1 10]") && line.contains("more free blocks"))
                .noneMatch(line -> line.startsWith("split") || line.startsWith("merge"));
    }

    @Test
    void aLargeHeapShowsWhatIsNearTheChange() {
        List<String> lines = steps("+16,".repeat(500) + "-0,-250,-251", "--allocator free-list");
        assertThat(lines.get(lines.indexOf("501. free #0 at 0") + 1))
                .startsWith("[0: free 16][16: #1 16]")
                .endsWith("[800: #50 16] ...");
        assertThat(lines.get(lines.indexOf("502. free #250 at 4000") + 1))
                .startsWith("... [3200: #200 16]")
                .contains("[4000: free 16]")
                .endsWith(" ...");
        assertThat(lines).containsSequence("503. free #251 at 4016", "merge 16 at 4000 and 16 at 4016 into 32");
    }

    @ParameterizedTest
    @MethodSource("allocators")
    void theSplitsAndMergesAccountForEveryBorder(String allocator) {
        AllocSteps steps = new AllocSteps(churn(), new AllocatorSetup(allocator, 3000, 3, List.of(), Map.of()));
        Set<Long> borders = borders(steps);
        while (steps.hasNext()) {
            for (HeapAction action : steps.next().actions()) {
                if (action instanceof HeapAction.Split split) {
                    assertThat(borders.add(split.high().offset())).isTrue();
                } else if (action instanceof HeapAction.Merge merge) {
                    assertThat(borders.remove(merge.high().offset())).isTrue();
                }
            }
            assertThat(borders).isEqualTo(borders(steps));
        }
    }

    @ParameterizedTest
    @MethodSource("allocators")
    void watchingMovesNoBlockAndListsAllThatAFitCounts(String allocator) {
        MallocTrace trace = AllocPattern.CROWDING.generate(1300, 1);
        AllocatorSetup setup = new AllocatorSetup(allocator, 300 << 10, List.of());
        List<Long> unwatched = new ArrayList<>();
        AllocStudy.addresses(trace, setup, unwatched::add);
        List<Long> watched = new ArrayList<>();
        for (AllocSteps steps = new AllocSteps(trace, setup); steps.hasNext(); ) {
            AllocSteps.Step step = steps.next();
            if (!step.size().isEmpty()) {
                watched.add(step.offset());
            }
            long listed = step.actions().stream()
                    .mapToLong(action -> action instanceof HeapAction.Search search
                            ? search.examined().size()
                            : 0)
                    .sum();
            assertThat(listed).as("step %d", step.number()).isEqualTo(allocator.contains(":") ? step.examined() : 0);
        }
        assertThat(watched).isEqualTo(unwatched);
    }

    private static Set<Long> borders(AllocSteps steps) {
        return new TreeSet<>(
                steps.map().parts().stream().map(part -> part.extent().offset()).toList());
    }

    /** Twenty blocks, of which one at a time is replaced. */
    private static MallocTrace churn() {
        Random random = new Random(1);
        StringBuilder ops = new StringBuilder();
        for (int i = 0; i < 300; i++) {
            String name = "b" + (i < 20 ? i : random.nextInt(20));
            ops.append(i < 20 ? "" : "-" + name + ",").append(name + "=" + (1 + random.nextInt(200)) + ",");
        }
        return ClassroomOps.parse(ops.toString());
    }
}
