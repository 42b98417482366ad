package dev.backchain.dsm.references;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.Script;
import dev.backchain.protocol.message.MessageType;
import org.junit.jupiter.api.Test;

/** The protocols whose home keeps only a number for each object. */
class CountingTest {
    private static final String HELD_BY_TWO = """
            1: new a
            1: send a 2
            1: drop a
            deliver all
            """;

    @Test
    void aCopyIsCountedAtTheHomeAndOneDecrementReturnsAllCopies() {
        script("counting").expect("""
                2: send a 3
                    2 -> 1 INCREMENT a
                    2 -> 3 TRANSFER a
                2: send a 3
                    2 -> 1 INCREMENT a
                    2 -> 3 TRANSFER a
                deliver all
                    2: send a 3 = ok
                    2: send a 3 = ok
                show 1
                    a: object, pin, balance 3
                3: drop a
                3: drop a
                    3 -> 1 DECREMENT a
                deliver all
                show 1
                    a: object, pin, balance 1
                """);
    }

    @Test
    void aDecrementThatOvertakesTheIncrementFreesAHeldObject() {
        script("counting").expect("""
                2: send a 3
                    2 -> 1 INCREMENT a
                    2 -> 3 TRANSFER a
                deliver 2 -> 3 TRANSFER
                    2: send a 3 = ok
                3: drop a
                    3 -> 1 DECREMENT a
                deliver 3 -> 1 DECREMENT
                    1 frees a
                2: read a
                    2 -> 1 LOAD a
                deliver all
                    1 -> 2 ANSWER
                    2: read a = freed
                """);
    }

    @Test
    void aWeightedCopySendsNothingToTheHomeSoNoOrderIsWrong() {
        script("weighted").expect("""
                2: send a 3
                    2 -> 3 TRANSFER a
                deliver 2 -> 3 TRANSFER
                    2: send a 3 = ok
                3: drop a
                    3 -> 1 REPAY a
                deliver 3 -> 1 REPAY
                show 1
                    a: object, pin, balance 128
                2: drop a
                    2 -> 1 REPAY a
                deliver 2 -> 1 REPAY
                    1 frees a
                """);
    }

    @Test
    void aProxyWhoseWeightCannotBeHalvedLendsItsOwnAndStaysUntilThatIsRepaid() {
        script("weighted")
                .given("2: send a 3\ndeliver all\n3: drop a\ndeliver all\n".repeat(8))
                .expect("""
                show 1
                    a: object, pin, balance 1
                2: send a 3
                    2 -> 3 TRANSFER a
                2: drop a
                show 2
                    a: proxy, pin, balance 256
                deliver all
                    2: send a 3 = ok
                3: drop a
                    3 -> 2 REPAY a
                deliver 3 -> 2 REPAY
                    2 -> 1 REPAY a
                deliver 2 -> 1 REPAY
                    1 frees a
                """);
    }

    @Test
    void weightThatWasNeverLentIsRefused() {
        Script script = script("weighted");

        assertThat(script.inject(2, 1, MessageType.FIRST_PROTOCOL_CODE, script.id("a"), 257))
                .containsExactly(
                        "1 rejects 2: the weighted reference protocol has refused a record: a weight of 257 was not lent for 1:1");
    }

    @Test
    void anIndirectCopyGoesBackToWhoeverGaveItAndKeepsThatProxyUntilThen() {
        script("indirect").expect("""
            2: send a 3
                2 -> 3 TRANSFER a
            2: send a 3
                2 -> 3 TRANSFER a
            2: drop a
            deliver all
                2: send a 3 = ok
                2: send a 3 = ok
                3 -> 2 DECREMENT a
            show 2
                a: proxy, pin, balance 1
            3: drop a
            3: drop a
                3 -> 2 DECREMENT a
            deliver all
                2 -> 1 DECREMENT a
                1 frees a
            """);
    }

    private static Script script(String protocol) {
        return new Script(3).collector("refcount").references(protocol).given(HELD_BY_TWO);
    }
}
