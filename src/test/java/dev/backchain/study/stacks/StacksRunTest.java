package dev.backchain.study.stacks;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StacksRunTest {
    @ParameterizedTest
    @ValueSource(strings = {"+1,+2,+1,+1", "+1,+2,+1,+1,-2,-1,-1,-1"})
    void noticesARuleThatLetsOneStackOverwriteAnother(String ops) {
        Stacks broken = new AdjacentStacks(2, 4, (bases, sizes, full) -> true);
        StacksResult result = new StacksRun("broken", broken).play(StackProgram.parse(ops, 2), 5, null);
        assertThat(result.intact()).isFalse();
    }
}
