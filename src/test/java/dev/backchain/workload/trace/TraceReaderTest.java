package dev.backchain.workload.trace;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.text.ByteInput;
import dev.backchain.text.TextInput;
import dev.backchain.workload.dump.HprofWriter;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TraceReaderTest {
    private static final String TRACE = """
            % café
            a N2 C7 S64 O1 T3 V-1 Z99999999999999999999999 Q1.5
            + T3 O1 % rooted

            r T3 O1 F16 S8 V0
            w T3 P1 #1 O0 F8%no space
            c T3 C4 I5 O9223372036854775807
            c T3 C4 I5 F6 O1
            x
            + T3 O0
            - T3 O1""";
    private static final List<String> CALLS = List.of(
            "2: a [3, 1, 64, 2]",
            "3: + [3, 1]",
            "6: w [3, 1, 1, 0]",
            "7: c [3, 4, 5, 9223372036854775807]",
            "8: c [3, 4, 6, 1]",
            "11: - [3, 1]");

    private static List<String> read(byte[] content) {
        RecordingListener listener = new RecordingListener();
        TraceReader.read(TextInput.of("t", content), listener);
        assertThat(listener.bytesRead).isEqualTo(content.length);
        return listener.calls;
    }

    @Test
    void everyWayOfSavingGivesTheSameCalls() throws IOException {
        for (String text : List.of(
                TRACE,
                TRACE + "\n",
                TRACE.replace("\n", "\r\n"),
                TRACE.replace('\n', '\r') + "\r",
                TRACE.replace(' ', '\t'),
                TRACE.replace(' ', '\u00a0'),
                TRACE.replace("\n", " \n  "),
                TRACE.toLowerCase(Locale.ROOT),
                TRACE.toUpperCase(Locale.ROOT))) {
            assertThat(read(text.getBytes(UTF_8))).isEqualTo(CALLS);
            assertThat(read(("\ufeff" + text).getBytes(UTF_8))).isEqualTo(CALLS);
            assertThat(read(text.getBytes(Charset.forName("windows-1252")))).isEqualTo(CALLS);
            assertThat(read(HprofWriter.gzip(text.getBytes(UTF_16)))).isEqualTo(CALLS);
        }
    }

    @Test
    void blocksMayEndAnywhere() {
        byte[] content = (" ".repeat(600) + TRACE.replace("\n", "\r\n")).getBytes(UTF_8);
        for (int size = 1; size < 40; size++) {
            int blockBytes = size;
            ByteArrayInputStream dripping = new ByteArrayInputStream(content) {
                @Override
                public synchronized int read(byte[] into, int offset, int length) {
                    return super.read(into, offset, Math.min(length, blockBytes));
                }
            };
            RecordingListener listener = new RecordingListener();
            assertThat(TraceReader.read(TextInput.of(ByteInput.of("t", dripping, 0)), listener))
                    .isEqualTo(11);
            assertThat(listener.calls).isEqualTo(CALLS);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            + O1                          | the line lacks the thread (T)
            + T1 O1 O2                    | the line repeats the object (O)
            + T1 O-1                      | the object (O) must be from 0 to
            + T1 O9223372036854775808     | the object (O) must be from 0 to
            + T1 O18446744073709551617    | the object (O) must be from 0 to
            + T1 O1x                      | the object (O) must be a whole number, not '1x'
            + T O1                        | the thread (T) must be a whole number
            + T1 12                       | '12' is not a field
            a T1 O0 S8 N0                 | the object (O) must be from 1 to
            a T1 O1 S8 N16777217          | the number of slots (N) must be from 0 to 16777216
            a T1 O1 S4294967304 N0        | the size (S) must be from 0 to 1073741824
            w T1 P1 O1                    | the line lacks the slot (#)
            w T1 P0 #0 O1                 | the parent (P) must be from 1 to
            c T1 C1 O1                    | the line lacks the field (F or I)
            q T1                          | a trace line starts with one of
            settle                        | a trace line starts with one of
            """)
    void mistakesNameTheirLine(String line, String cause) {
        assertThatThrownBy(() -> read(("r T1\n" + line + "\n").getBytes(UTF_8)))
                .isInstanceOf(InputException.class)
                .hasMessageStartingWith("t:2: " + cause);
    }

    @Test
    void longLinesAndBinaryDataAreRefused() {
        assertThat(read(("%".repeat(Limits.MAX_LINE_BYTES) + "\r\n+ T1 O1").getBytes(UTF_8)))
                .containsExactly("2: + [1, 1]");
        assertThatThrownBy(() -> read(("\nr " + "x".repeat(2 * Limits.MAX_LINE_BYTES)).getBytes(UTF_8)))
                .hasMessage("t:2: " + TextInput.LINE_TOO_LONG);
        assertThatThrownBy(() -> read("r T1 \0\0\0\n".getBytes(UTF_8)))
                .hasMessageStartingWith("t:1: this is not a text file");
    }
}
