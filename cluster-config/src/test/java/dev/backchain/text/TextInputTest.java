package dev.backchain.text;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TextInputTest {
    private static List<String> lines(byte[] content) {
        List<String> lines = new ArrayList<>();
        try (TextInput input = TextInput.of("f", content)) {
            for (String line = input.readLine(); line != null; line = input.readLine()) {
                lines.add(line);
                assertThat(input.lineNumber()).isEqualTo(lines.size());
            }
        }
        return lines;
    }

    private static byte[] gzip(byte[] content) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
            out.write(content);
        }
        return packed.toByteArray();
    }

    @ParameterizedTest
    @CsvSource({
        "UTF-8,false",
        "UTF-8,true",
        "UTF-16LE,false",
        "UTF-16LE,true",
        "UTF-16BE,false",
        "UTF-16BE,true",
        "UTF-32LE,true",
        "windows-1252,false"
    })
    void everyEncodingAndLineEndGivesTheSameLines(String charset, boolean marked) throws IOException {
        for (String end : List.of("\n", "\r\n", "\r")) {
            String text = (marked ? "\ufeff" : "") + "new\u00a0café €" + end + end + "a\tb" + end + "last";
            byte[] content = text.getBytes(Charset.forName(charset));
            assertThat(lines(content)).containsExactly("new café €", "", "a       b", "last");
            assertThat(lines(gzip(content))).isEqualTo(lines(content));
        }
    }

    @Test
    void pairsSurviveEveryBufferBoundary() {
        String text = "a😀\r\n".repeat(20_000);
        assertThat(lines(text.getBytes(UTF_16LE))).hasSize(20_000).containsOnly("a😀");
        assertThat(lines(text.getBytes(UTF_8))).hasSize(20_000).containsOnly("a😀");
    }

    @Test
    void aLineAtTheLimitIsReadAndAnEndlessOneIsRefused() {
        assertThat(lines("x".repeat(Limits.MAX_LINE_BYTES).getBytes(UTF_8))).hasSize(1);
        InputStream endless = new InputStream() {
            @Override
            public int read() {
                return 'x';
            }
        };
        assertThatThrownBy(() -> TextInput.of(ByteInput.of("f", endless, 0)).readLine())
                .hasMessage("f:1: " + TextInput.LINE_TOO_LONG);
    }

    @Test
    void whatIsNotTextIsNamed() throws IOException {
        assertThatThrownBy(() -> lines("ok\na\0\0\0\0".getBytes(UTF_8)))
                .hasMessageStartingWith("f:2: this is not a text");
        assertThatThrownBy(() -> lines("JAVA PROFILE 1.0.2\0".getBytes(UTF_8))).hasMessageContaining("a heap dump");
        assertThatThrownBy(() -> lines(Arrays.copyOf("\ufeffabc".getBytes(UTF_16LE), 7)))
                .hasMessageContaining("cut short");
        byte[] packed = gzip("nodes 3\n".repeat(1000).getBytes(UTF_8));
        for (int length = 2; length < packed.length; length++) {
            byte[] cut = Arrays.copyOf(packed, length);
            assertThatThrownBy(() -> lines(cut))
                    .isInstanceOf(InputException.class)
                    .hasMessage("f: the gzip data is cut short");
        }
    }

    @Test
    void foldersAndMissingFilesAreNamed(@TempDir Path folder) throws IOException {
        Files.writeString(folder.resolve("ring.scn"), "");
        assertThatThrownBy(() -> TextInput.open(folder)).hasMessageEndingWith("this is a folder, not a file");
        assertThatThrownBy(() -> TextInput.open(folder.resolve("rign.scn")))
                .hasMessageEndingWith("rign.scn: no such file; did you mean 'ring.scn'?");
    }
}
