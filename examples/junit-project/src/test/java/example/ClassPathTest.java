package example;

import static org.junit.jupiter.api.Assertions.assertThrows;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClassPathTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "picocli.CommandLine",
                "org.jline.reader.LineReader",
                "shark.HprofHeader",
                "kotlin.Unit",
                "okio.Okio",
                "me.tongfei.progressbar.ProgressBar"
            })
    void theLibraryBringsNothingOfTheCommandLine(String name) {
        assertThrows(ClassNotFoundException.class, () -> Class.forName(name));
    }
}
