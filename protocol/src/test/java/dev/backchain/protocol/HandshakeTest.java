package dev.backchain.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;

class HandshakeTest {
    private static final Secret SECRET = new Secret("a secret for the tests alone");

    /** Gives one side these bytes, and returns its reply. */
    private static byte[] feed(Handshake side, byte[] bytes) {
        ByteArrayOutputStream reply = new ByteArrayOutputStream();
        for (ByteBuffer in = ByteBuffer.wrap(bytes); in.hasRemaining(); ) {
            byte[] field = new byte[side.wantedBytes()];
            in.get(field);
            reply.writeBytes(side.receive(field));
        }
        return reply.toByteArray();
    }

    /** Exchanges the greetings, and returns the caller's proof. */
    private static byte[] greet(Handshake caller, Handshake listener) {
        assertThat(feed(listener, caller.greeting()))
                .as("the listener proves nothing yet")
                .isEmpty();
        return feed(caller, listener.greeting());
    }

    @Test
    void theCallerProvesFirstAndThenTheListener() {
        Handshake caller = Handshake.calling(SECRET, 2);
        Handshake listener = Handshake.listening(SECRET, 2);
        byte[] listenersProof = feed(listener, greet(caller, listener));
        assertThat(listener.isDone()).isTrue();
        assertThatThrownBy(caller::checkNotRefused).hasMessageContaining("did not accept the secret");

        assertThat(feed(caller, listenersProof)).isEmpty();
        assertThat(caller.isDone()).isTrue();
    }

    @Test
    void aProofHoldsForOneSecretOneNodeAndOneConnection() {
        for (Handshake caller :
                new Handshake[] {Handshake.calling(new Secret("quite another secret"), 2), Handshake.calling(SECRET, 3)
                }) {
            Handshake listener = Handshake.listening(SECRET, 2);
            assertRefuses(listener, greet(caller, listener));
        }
        Handshake caller = Handshake.calling(SECRET, 2);
        byte[] earlierProof = greet(caller, Handshake.listening(SECRET, 2));
        Handshake later = Handshake.listening(SECRET, 2);
        feed(later, caller.greeting());
        assertRefuses(later, earlierProof);
    }

    @Test
    void theCallerRefusesItsOwnProofSentBack() {
        Handshake caller = Handshake.calling(SECRET, 2);
        assertRefuses(caller, greet(caller, Handshake.listening(SECRET, 2)));
    }

    private static void assertRefuses(Handshake side, byte[] proof) {
        assertThatThrownBy(() -> feed(side, proof)).hasMessageContaining("does not know the cluster's secret");
        assertThat(side.isDone()).isFalse();
    }
}
