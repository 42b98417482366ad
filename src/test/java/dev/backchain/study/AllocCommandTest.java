package dev.backchain.study;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AllocCommandTest {
    @TempDir
    Path folder;

    private String file(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text).toString();
    }

    @Test
    void playsEveryKindOfLineWhateverTheHeaderSays() throws IOException {
        String trace = file(
                "t.rep", "1\r\n1\r\n\r\na 7 10\r\nf -1\r\nr 9\t20 # new\r\nr 7 40\r\nr 9 0\r\nr 5 0\r\na 9 0\r\nf 7");
        assertThat(Printed.by("alloc", trace, "--allocator", "free-list", "--addresses")
                        .out())
                .isEqualTo("0\n16\n48\n0\n");
        Printed json = Printed.by("alloc", trace, "--allocator", "free-list", "--json");
        assertThat(json.numbers("peakLiveBytes")).containsExactly(60.0);
        assertThat(json.numbers("highWaterBytes")).containsExactly(96.0);
        assertThat(json.numbers("internalFragmentation")).containsExactly(20.0 / 96);
        assertThat(json.numbers("externalFragmentation")).containsExactly(16.0 / 96);
    }

    @Test
    void countsWhatCannotBeMetAndGoesOn() throws IOException {
        String trace = file("t.rep", "a 0 4294967312\nf 0\na 1 16\nr 1 18446744073709551615\na 2 16\nf 1\na 3 1\n");
        assertThat(Printed.by("alloc", trace, "--heap", "64m", "--addresses").lines())
                .containsExactly("-1", "0", "-1", "16", "0");
        assertThat(Printed.by("alloc", trace, "--heap", "64m", "--json").numbers("failures"))
                .containsExactly(2.0);
        assertThat(Printed.by("alloc", trace, "--allocator", "free-list", "--json")
                        .numbers("peakLiveBytes"))
                .containsExactly(4294967312.0);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0/1/a 0 8/f 0/f 0 | 5: double free
            0/0/0/0/a 0       | 5: the size is missing
            a 0 8/a 0 8       | 2: block 0 is allocated again
            a 0 -8            | 1: the size must be from 0
            a x 8             | 1: the id must be a whole number
            a 0 8/f           | 2: the id is missing
            a 0 8 9           | 1: unexpected
            a 0 8/12          | 2: unknown operation
            /                 | 1: the file is empty
            """)
    void namesTheLineOfAMistake(String lines, String message) throws IOException {
        String trace = file("bad.rep", lines.replace('/', '\n'));
        Printed printed = Printed.by("alloc", trace, "--addresses");
        assertThat(printed.status()).isEqualTo(2);
        assertThat(printed.out()).isEmpty();
        assertThat(printed.err()).startsWith(trace + ":" + message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            alloc                                          | give one of
            alloc --ops +1,-1                              | --ops:2: unknown id 1
            alloc --ops +1,5                               | --ops:2: cannot read
            alloc --ops A=1,-B                             | --ops:2: no block is called 'B'
            alloc --ops A=1,A=2                            | --ops:2: 'A' is allocated again
            alloc --ops A=1,-0,-A                          | --ops:3: double free: 'A'
            alloc --ops 1=1                                | a name starts with a letter
            alloc --ops A=                                 | --ops:1:
            alloc --ops +1 --unit 0                        | --unit must be from 1 to 16m
            alloc --ops +1 --unit 1 --heap 2g              | with --unit 1, --heap must be from 1 to 1g
            alloc --ops +1 --allocator budy                | did you mean
            alloc --ops +1 --heap 17g                      | --heap must be from 16 to 16g
            alloc --ops +1 --partitions 0                  | --partitions must be from 1
            alloc --ops +1 --csv --json                    | choose one of
            alloc --ops +1 --allocator all --addresses     | one allocator
            """)
    void refusesBadOptions(String command, String message) {
        Printed printed = Printed.by(command.split(" "));
        assertThat(printed.status()).isEqualTo(2);
        assertThat(printed.err()).contains(message);
    }

    @Test
    void takesHeapAndPartitionsFromTheClusterFileUnlessAFlagSaysOtherwise() throws IOException {
        String cluster = file("c.yaml", "nodes: 1\nheap: 256\nallocator: partitions\npartitions: [64, 128]\n");
        assertThat(Printed.by("alloc", "--ops", "+1,+1,+1,+1", "--cluster", cluster, "--addresses")
                        .lines())
                .containsExactly("0", "64", "128", "-1");
        assertThat(Printed.by("alloc", "--ops", "+1,+1", "--cluster", cluster, "--partitions", "32", "--addresses")
                        .lines())
                .containsExactly("0", "32");
    }

    @Test
    void theDefaultHeapHoldsEveryPartitionSize() {
        assertThat(Printed.by(
                                "alloc",
                                "--ops",
                                "+100",
                                "--allocator",
                                "partitions",
                                "--partitions",
                                "64,4k",
                                "--addresses")
                        .lines())
                .containsExactly("4096");
    }

    @Test
    void severalAllocatorsGiveOneTable() {
        List<String> lines = Printed.by("alloc", "--ops", "+1000,+24", "--allocator", "buddy,linear", "--csv")
                .lines();
        assertThat(lines).hasSize(3);
        assertThat(lines.get(1)).startsWith("buddy,1024,1056,97.0,3.0,0.0,");
        assertThat(lines.get(2)).startsWith("linear,1024,1072,95.5,4.5,0.0,");
    }

    @Test
    void detailAddsTheSeriesAndTheMaps() {
        Printed printed = Printed.by("alloc", "--ops", "+10,+20,-0", "--detail");
        assertThat(printed.numbers("liveBytes")).containsExactly(10.0, 30.0, 20.0);
        assertThat(printed.out().replaceAll("\\s", "")).contains("\"peakMap\":[[0,48]],\"finalMap\":[[16,32]]");
    }
}
