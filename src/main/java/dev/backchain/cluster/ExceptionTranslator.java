package dev.backchain.cluster;

import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.host.EnvironmentFailure;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Every call from this API that waits for the runtime goes through here, so that users catch a public exception. */
final class ExceptionTranslator {
    private ExceptionTranslator() {}

    static <T> T call(Supplier<T> action) {
        try {
            return action.get();
        } catch (EnvironmentFailure failure) {
            throw translate(failure);
        }
    }

    static void run(Runnable action) {
        call(() -> {
            action.run();
            return true;
        });
    }

    /** Sends one operation, unless a handle that it names has been closed since: its number is soon another's. */
    static Batch start(Client client, Batch batch, int peer, @Nullable Handle first, @Nullable Handle second) {
        try {
            client.run(() -> {
                if (batch.carriesManyBytes()) {
                    client.awaitRoomForBytes();
                }
                Handle.numberOf(first);
                Handle.numberOf(second);
                client.send(batch, peer);
            });
            return batch;
        } catch (EnvironmentFailure failure) {
            throw translate(failure);
        }
    }

    /** For a name. {@code operation} adds itself to the batch, so that its stamp is in the order of sending. */
    static void startNaming(Client client, Batch batch, Runnable operation) {
        client.run(() -> {
            operation.run();
            start(client, batch, Client.ALL_NODES, null, null);
        });
    }

    static void await(Client client, Batch batch) {
        try {
            client.await(batch);
        } catch (EnvironmentFailure failure) {
            throw translate(failure);
        }
    }

    static EnvironmentException translate(EnvironmentFailure failure) {
        EnvironmentException translated = new EnvironmentException(String.valueOf(failure.getMessage()));
        translated.initCause(failure);
        return translated;
    }
}
