package dev.backchain.dsm.access;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.Script;
import dev.backchain.protocol.Cell;
import dev.backchain.protocol.message.AccessMessage;
import org.junit.jupiter.api.Test;

/** Requests to an object's home, and how they end. */
class RemoteAccessTest {
    private final Script script = new Script(3).given("""
            1: new a
            1: send a 2
            deliver all
            2: new b
            """);

    @Test
    void aStoredReferenceIsPinnedUntilTheHomeHasAProxy() {
        script.expect("""
                2: set a 0 b
                    2 -> 1 STORE a
                2: drop b
                show 2
                    a: proxy, handle, pin
                    b: object, pin
                deliver 2 -> 1 STORE
                    1 -> 2 ADOPT b
                    1 -> 2 ANSWER
                deliver all
                    2: set a 0 b = ok
                show 2
                    a: proxy, handle
                    b: object, held by 1
                """);
    }

    @Test
    void aStoreThatIsNotMadeGivesItsReferenceBack() {
        script.expect("""
                2: set a 9 b
                    2 -> 1 STORE a
                2: swap a 0 a b
                    2 -> 1 COMPARE a
                2: drop b
                deliver all
                    1 -> 2 ANSWER
                    1 -> 2 UNPIN
                    1 -> 2 UNPIN
                    1 -> 2 ANSWER
                    2: set a 9 b = out-of-range
                    2 frees b
                    2: swap a 0 a b = null
                """);
    }

    @Test
    void aRequestKeepsItsProxyUntilTheAnswer() {
        script.expect("""
                2: read a
                    2 -> 1 LOAD a
                2: drop a
                deliver 2 -> 1 LOAD
                    1 -> 2 ANSWER
                deliver 1 -> 2 ANSWER
                    2: read a = 0
                    2 -> 1 RELEASE a
                """);
    }

    @Test
    void aRequestToAnExcludedHomeEndsAsLost() {
        script.expect("""
                2: write a 7
                    2 -> 1 STORE a
                exclude 1 at 2
                    2: write a 7 = lost
                    2 -> 3 WORD
                2: set b 0 a
                    2: set b 0 a = lost
                """);
    }

    @Test
    void aRequestOrAnswerThatMakesNoSenseIsRefused() {
        long a = script.id("a");
        int slot = Cell.slot(0).code();

        assertThat(script.inject(2, 1, AccessMessage.Add.TYPE.code(), 0, a, slot, 1))
                .containsExactly("1 rejects 2: nothing can be added to a slot");
        assertThat(script.inject(2, 1, AccessMessage.Store.TYPE.code(), 0, a, slot, script.id("b"), 0))
                .containsExactly("1 rejects 2: a reference needs a pin, and nothing else has one");
        assertThat(script.inject(2, 1, AccessMessage.Load.TYPE.code(), 0, a))
                .containsExactly("1 rejects 2: a record of kind 2 has only 2 words");

        script.given("2: read a");
        assertThat(script.inject(3, 2, AccessMessage.Answer.TYPE.code(), 0, 0, 0, 0, 0))
                .containsExactly("2 rejects 3: an answer to nothing that was asked");
    }
}
