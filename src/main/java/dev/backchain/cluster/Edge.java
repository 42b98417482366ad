package dev.backchain.cluster;

import dev.backchain.runtime.client.Batch;
import dev.backchain.runtime.client.Client;
import dev.backchain.runtime.host.EnvironmentFailure;
import java.util.function.Supplier;

/** Every call from this API that waits for the runtime goes through here, so that users catch a public exception. */
final class Edge {
    private Edge() {}

    static <T> T call(Supplier<T> action) {
        try {
            return action.get();
        } catch (EnvironmentFailure failure) {
            EnvironmentException translated = new EnvironmentException(String.valueOf(failure.getMessage()));
            translated.initCause(failure);
            throw translated;
        }
    }

    static void run(Runnable action) {
        call(() -> {
            action.run();
            return true;
        });
    }

    static Batch start(Client client, Batch batch, int peer, Runnable lastCheck) {
        return call(() -> client.start(batch, peer, lastCheck));
    }
}
