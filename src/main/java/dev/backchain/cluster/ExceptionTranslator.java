package dev.backchain.cluster;

import dev.backchain.runtime.host.EnvironmentFailure;
import java.util.function.Supplier;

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

    static EnvironmentException translate(EnvironmentFailure failure) {
        EnvironmentException translated = new EnvironmentException(String.valueOf(failure.getMessage()));
        translated.initCause(failure);
        return translated;
    }
}
