package dev.backchain.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.config.InputException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValuesTest {
    @ParameterizedTest
    @CsvSource({
        "64m,67108864,64m",
        "64 MB,67108864,64m",
        "64\u00a0MiB,67108864,64m",
        "4096,4096,4k",
        "1.5G,1610612736,1536m",
        "1000 bytes,1000,1000",
        "0,0,0"
    })
    void sizes(String text, long bytes, String formatted) {
        assertThat(Sizes.parse(text)).isEqualTo(bytes);
        assertThat(Sizes.format(bytes)).isEqualTo(formatted);
    }

    @ParameterizedTest
    @CsvSource({"200ms,200000000,200ms", "1 h,3600000000000,1h", "1.5S,1500000000,1500ms", "50µs,50000,50us", "0,0,0s"})
    void durations(String text, long nanos, String formatted) {
        assertThat(Durations.parse(text)).isEqualTo(Duration.ofNanos(nanos));
        assertThat(Durations.format(Duration.ofNanos(nanos))).isEqualTo(formatted);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "m", "-4m", "1.2.3m", "1.5", "1,5m", "64 furlongs", "99999999999999999999m", ".m"})
    void neitherSizeNorDuration(String text) {
        assertThatThrownBy(() -> Sizes.parse(text)).isInstanceOf(InputException.class);
        assertThatThrownBy(() -> Durations.parse(text)).isInstanceOf(InputException.class);
    }

    @Test
    void sizesAreRoundedForPeople() {
        assertThat(Sizes.describe(912)).isEqualTo("912 B");
        assertThat(Sizes.describe(3 << 19)).isEqualTo("1.5 MiB");
    }

    @Test
    void onlyANearWordIsSuggested() {
        List<String> known = List.of("new", "send", "settle");
        assertThat(Suggest.nearest("nwe", known)).contains("new");
        assertThat(Suggest.nearest("SETLE", known)).contains("settle");
        assertThat(Suggest.unknown("word", "banana", known))
                .isEqualTo("unknown word 'banana'; choose from new, send, settle");
    }
}
