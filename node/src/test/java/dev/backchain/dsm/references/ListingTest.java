package dev.backchain.dsm.references;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.Script;
import dev.backchain.protocol.message.MessageType;
import dev.backchain.protocol.message.ReferenceMessage;
import org.junit.jupiter.api.Test;

/** Reference listing: at every moment, something that the home knows of holds an object that another node has. */
class ListingTest {
    private static final String HELD_BY_TWO = """
            1: new a
            1: send a 2
            1: drop a
            deliver all
            """;

    @Test
    void aReferenceFromItsHomeIsPinnedUntilItIsAdopted() {
        new Script(2).expect("""
                1: new a
                1: send a 2
                    1 -> 2 TRANSFER a
                1: drop a
                show 1
                    a: object, pin
                deliver 1 -> 2 TRANSFER
                    1: send a 2 = ok
                    2 -> 1 ADOPT a
                deliver 2 -> 1 ADOPT
                show 1
                    a: object, held by 2
                2: drop a
                    2 -> 1 RELEASE a
                deliver 2 -> 1 RELEASE
                    1 frees a
                """);
    }

    @Test
    void aSenderKeepsItsProxyUntilTheHomeHasHeardOfTheReceiver() {
        new Script(3).given(HELD_BY_TWO).expect("""
                2: send a 3
                    2 -> 3 TRANSFER a
                2: drop a
                deliver 2 -> 3 TRANSFER
                    2: send a 3 = ok
                    3 -> 1 REGISTER a
                deliver 3 -> 1 REGISTER
                    1 -> 3 REGISTERED a
                deliver 1 -> 3 REGISTERED
                    3 -> 2 UNPIN
                deliver 3 -> 2 UNPIN
                    2 -> 1 RELEASE a
                deliver 2 -> 1 RELEASE
                show 1
                    a: object, held by 3
                """);
    }

    @Test
    void withoutPinsTheReleaseOvertakesTheRegistration() {
        new Script(3).without("pin").given("""
                1: new a
                1: send a 2
                deliver all
                1: drop a
                """).expect("""
                2: send a 3
                    2 -> 3 TRANSFER a
                2: drop a
                    2 -> 1 RELEASE a
                deliver 2 -> 1 RELEASE
                    1 frees a
                """);
    }

    @Test
    void aSecondCopyWaitsForTheSameRegistration() {
        new Script(3).given(HELD_BY_TWO).given("""
                2: send a 3
                2: send a 3
                deliver 2 -> 3 TRANSFER
                """).expect("""
                deliver 2 -> 3 TRANSFER
                    2: send a 3 = ok
                deliver 3 -> 1 REGISTER
                    1 -> 3 REGISTERED a
                deliver 1 -> 3 REGISTERED
                    3 -> 2 UNPIN
                    3 -> 2 UNPIN
                # Once the proxy is registered, a further copy is confirmed at once.
                2: send a 3
                    2 -> 3 TRANSFER a
                deliver 2 -> 3 TRANSFER
                    2: send a 3 = ok
                    3 -> 2 UNPIN
                """);
    }

    @Test
    void aProxyThatIsDroppedAtOnceIsReleasedOnlyAfterItsRegistration() {
        new Script(3).given(HELD_BY_TWO).given("""
                2: send a 3
                deliver 2 -> 3 TRANSFER
                """).expect("""
                3: drop a
                deliver 3 -> 1 REGISTER
                    1 -> 3 REGISTERED a
                deliver 1 -> 3 REGISTERED
                    3 -> 2 UNPIN
                    3 -> 1 RELEASE a
                """);
    }

    @Test
    void aReferenceThatComesHomeNeedsNoProxy() {
        new Script(2).given(HELD_BY_TWO).expect("""
                2: send a 1
                    2 -> 1 TRANSFER a
                2: drop a
                deliver 2 -> 1 TRANSFER
                    2: send a 1 = ok
                    1 -> 2 UNPIN
                deliver all
                    2 -> 1 RELEASE a
                show 1
                    a: object, handle
                """);
    }

    @Test
    void aReferenceForAClientThatHasGoneIsGivenBack() {
        new Script(2).expect("""
                1: new a
                1: send a 2
                    1 -> 2 TRANSFER a
                1: drop a
                2: disconnect
                deliver 1 -> 2 TRANSFER
                    2 -> 1 UNPIN
                deliver 2 -> 1 UNPIN
                    1 frees a
                """);
    }

    @Test
    void silenceFreesNothing() {
        new Script(2).given(HELD_BY_TWO).expect("""
                pause 2
                wait 60000
                show 1
                    a: object, held by 2
                """);
    }

    @Test
    void aMessageThatBreaksTheRulesCostsItsSenderTheConnection() {
        Script script = new Script(3).given(HELD_BY_TWO).given("2: send a 3");

        assertThat(script.inject(1, 2, ReferenceMessage.Unpin.TYPE.code(), 1))
                .containsExactly("2 rejects 1: pin 1 is not held for that node");
        assertThat(script.inject(1, 2, ReferenceMessage.Registered.TYPE.code(), script.id("a")))
                .containsExactly("2 rejects 1: 1:1 is not being registered");
        assertThat(script.inject(3, 2, ReferenceMessage.Register.TYPE.code(), script.id("a")))
                .containsExactly("2 rejects 3: this node is not the home of 1:1");
        assertThat(script.inject(3, 1, MessageType.FIRST_PROTOCOL_CODE, script.id("a")))
                .containsExactly(
                        "1 rejects 3: the listing reference protocol has refused a record: unknown record kind 48");
    }
}
