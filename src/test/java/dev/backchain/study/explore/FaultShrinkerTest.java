package dev.backchain.study.explore;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FaultShrinkerTest {
    @ParameterizedTest
    @ValueSource(strings = {"", "a", "k", "ce", "abk", "abcdefghijk"})
    void keepsJustTheLinesThatTheFailureNeeds(String needed) {
        List<String> wanted = needed.chars().mapToObj(Character::toString).toList();
        FaultShrinker shrinker = new FaultShrinker(List.of("abcdefghijk".split("")));
        for (Optional<List<String>> lines; (lines = shrinker.next()).isPresent(); ) {
            if (lines.get().containsAll(wanted)) {
                shrinker.failedAgain();
            }
        }
        assertThat(shrinker.best()).isEqualTo(wanted);
    }
}
