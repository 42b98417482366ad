package dev.backchain.runtime.socket;

import dev.backchain.config.InputException;
import dev.backchain.protocol.Secret;
import dev.backchain.text.TextInput;
import java.nio.file.Path;

/** A file whose first line is a cluster's secret. */
public final class SecretFile {
    private SecretFile() {}

    public static Secret read(Path file) {
        try (TextInput input = TextInput.open(file)) {
            String line = input.readLine();
            return new Secret(line == null ? "" : line.strip());
        } catch (IllegalArgumentException e) {
            throw new InputException(file.toString(), 1, String.valueOf(e.getMessage()));
        }
    }
}
