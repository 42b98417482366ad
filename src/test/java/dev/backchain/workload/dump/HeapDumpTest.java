package dev.backchain.workload.dump;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.HotSpotDiagnosticMXBean;
import dev.backchain.config.InputException;
import dev.backchain.workload.dump.RootPath.Step;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HeapDumpTest {
    private record Needle(long weight) {}

    private record Haystack(Object[] straws) {}

    static final Haystack HAYSTACK = new Haystack(new Object[] {null, new Needle(1)});

    @TempDir
    Path folder;

    private HeapDump read(byte[] content) throws IOException {
        return HeapDump.read(Files.write(folder.resolve("d.hprof"), content));
    }

    private static List<String> describe(HeapDump dump) {
        return IntStream.range(0, dump.size())
                .mapToObj(object -> dump.className(object) + " " + dump.scalarBytes(object) + " "
                        + IntStream.range(0, dump.slotCount(object))
                                .mapToObj(slot -> dump.target(object, slot))
                                .toList())
                .toList();
    }

    @ParameterizedTest
    @ValueSource(ints = {4, 8})
    void theGraphIsAsDefined(int idBytes) throws IOException {
        byte[] content = HprofWriter.sample(idBytes).finish();
        HeapDump dump = read(content);
        assertThat(describe(dump))
                .containsExactly(
                        "demo.Node 4 [5, -1, 2]",
                        "java.lang.Class 0 [-1, -1]",
                        "java.lang.Class 2 [4, 1, -1]",
                        "java.lang.Class 0 [-1, -1]",
                        "demo.Node[] 0 [-1, 0, 3]",
                        "demo.Node 4 [0, 6, 2]",
                        "long[] 8 []",
                        "char[] 6 []");
        assertThat(dump.roots()).containsExactly(2);
        assertThat(describe(read(HprofWriter.gzip(content)))).isEqualTo(describe(dump));
    }

    @ParameterizedTest
    @CsvSource({
        "0xff,0,unknown",
        "0x01,8,JNI global",
        "0x02,8,JNI local",
        "0x03,8,Java frame",
        "0x04,4,native stack",
        "0x05,0,sticky class",
        "0x06,4,thread block",
        "0x07,0,monitor used",
        "0x08,8,thread object",
        "0x89,0,interned string",
        "0x8a,0,finalizing",
        "0x8b,0,debugger",
        "0x8c,0,reference cleanup",
        "0x8d,0,VM internal",
        "0x8e,8,JNI monitor"
    })
    void everyRootTagIsARoot(int tag, int extraBytes, String kind) throws IOException {
        HprofWriter out = HprofWriter.sample(8);
        for (long id : new long[] {41, 41, 999}) {
            out.number(1, tag).ids(id).number(extraBytes, 0);
        }
        HeapDump dump = read(out.segment().finish());
        assertThat(dump.roots()).containsExactly(2, 7);
        assertThat(dump.shortestPathTo("char[]"))
                .contains(new RootPath(kind, ReferenceStrength.STRONG, List.of(new Step(7, "char[]", ""))));
    }

    @Test
    void pathsNameTheirFields() throws IOException {
        HeapDump dump = read(HprofWriter.sample(4).finish());
        assertThat(dump.shortestPathTo("[J").orElseThrow().steps())
                .containsExactly(
                        new Step(2, "class demo.Node", ""),
                        new Step(4, "demo.Node[]", "static all"),
                        new Step(0, "demo.Node", "[1]"),
                        new Step(5, "demo.Node", "next"),
                        new Step(6, "long[]", "data"));
        assertThat(dump.shortestPathTo("Node").orElseThrow().steps()).hasSize(3);
        assertThat(dump.shortestPathTo("char[]")).isEmpty();
        assertThatThrownBy(() -> dump.shortestPathTo("demo.Ndoe")).hasMessageEndingWith("did you mean 'demo.Node'?");
    }

    @Test
    void aRepeatedRecordCountsOnce() throws IOException {
        HprofWriter out = HprofWriter.sample(8).node(20, 0, 0).node(22, 22, 0);
        assertThat(describe(read(out.finish())))
                .hasSize(9)
                .startsWith("demo.Node 4 [5, -1, 2]")
                .endsWith("demo.Node 4 [8, -1, 2]");
    }

    @Test
    void aCutAtAnyByteIsRefused() {
        byte[] whole = HprofWriter.sample(4).finish();
        for (int length = 0; length < whole.length; length++) {
            byte[] cut = Arrays.copyOf(whole, length);
            assertThatThrownBy(() -> read(cut))
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining("cut short");
        }
    }

    @Test
    void corruptionIsNamed() {
        assertThatThrownBy(() ->
                        read(HprofWriter.sample(8).number(1, 0x77).segment().finish()))
                .hasMessageContaining("unknown record tag 0x77");
        HprofWriter loop = HprofWriter.sample(8).classStart(50, 50).number(4, 0).segment();
        loop.number(1, 0x21).ids(51).number(4, 0).ids(50).number(4, 0).segment();
        assertThatThrownBy(() -> read(loop.finish())).hasMessageContaining("superclasses");
        HprofWriter hollow = HprofWriter.sample(8)
                .number(1, 0x21)
                .ids(51)
                .number(4, 0)
                .ids(HprofWriter.NODE)
                .number(4, 0);
        assertThatThrownBy(() -> read(hollow.segment().finish()))
                .hasMessageContaining("has 0 bytes, but its fields take 20");
        assertThatThrownBy(() ->
                        read(HprofWriter.sample(8).record(0x2c).node(20, 0, 0).finish()))
                .hasMessageContaining("holds 2 dumps; choose one with --dump K");
    }

    @Test
    void androidsUnreachableObjectsAreNoRoots() throws IOException {
        assertThat(read(HprofWriter.sample(4).number(1, 0x90).ids(41).segment().finish())
                        .roots())
                .containsExactly(2);
    }

    @Test
    void anUnknownRecordIsSkippedByItsLength() throws IOException {
        byte[] content =
                HprofWriter.sample(8).number(5, -1).record(0xa0).node(22, 22, 0).finish();
        assertThat(read(content).size()).isEqualTo(9);
        byte[] cut =
                HprofWriter.sample(8).record(0x2c).number(50, 0).record(0xa0).finish();
        assertThatThrownBy(() -> read(Arrays.copyOf(cut, cut.length - 20)))
                .hasMessageContaining("unknown record tag 0xa0, and the file ends");
    }

    @Test
    void oneOfSeveralDumpsIsChosen() throws IOException {
        HprofWriter out = HprofWriter.sample(8)
                .record(0x2c)
                .node(20, 21, 0)
                .node(21, 0, 0)
                .record(0x2c)
                .node(20, 0, 0);
        Path file = Files.write(folder.resolve("three.hprof"), out.finish());
        assertThat(IntStream.of(1, 2, 3)
                        .map(k -> HeapDump.read(file, OptionalInt.of(k)).size()))
                .containsExactly(8, 2, 1);
        assertThatThrownBy(() -> HeapDump.read(file, OptionalInt.of(4))).hasMessageEndingWith("from 1 to 3");
    }

    @ParameterizedTest
    @CsvSource({"Weak,,WEAK", "Soft,,SOFT", "Phantom,,PHANTOM", "Final,,FINAL", "Weak,Soft,SOFT", "Weak,Plain,STRONG"})
    void theStrongestPathBeatsTheShortest(String near, @Nullable String far, ReferenceStrength strength)
            throws IOException {
        HprofWriter out =
                HprofWriter.sample(8).named(60, "java/lang/ref/Reference").named(70, "referent");
        out.classStart(60, 0).number(2, 0).number(2, 1).ids(70).number(1, 2).segment();
        out.reference(61, near, 60, 81, 41).number(1, 0x05).ids(81).segment();
        if (far != null) {
            out.reference(62, far, 60, 82, 41)
                    .node(83, 82, 0)
                    .number(1, 0x05)
                    .ids(83)
                    .segment();
        }
        RootPath path = read(out.finish()).shortestPathTo("char[]").orElseThrow();
        assertThat(path.strength()).isEqualTo(strength);
        assertThat(path.steps()).hasSize(far == null ? 2 : 3);
    }

    @Test
    void aDumpOfThisJvm() throws IOException {
        Path file = folder.resolve("self.hprof");
        ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class).dumpHeap(file.toString(), true);
        HeapDump dump = HeapDump.read(file);
        List<Step> steps =
                dump.shortestPathTo(Needle.class.getName()).orElseThrow().steps();
        assertThat(steps).extracting(Step::via).endsWith("static HAYSTACK", "straws", "[1]");
        assertThat(dump.scalarBytes(steps.get(steps.size() - 1).object())).isEqualTo(Long.BYTES);
    }
}
