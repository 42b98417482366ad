package dev.backchain;

import dev.backchain.protocol.Ids;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** The names that a {@link Script} has given to its objects. */
final class Labels {
    private final Map<String, Long> ids = new HashMap<>();
    private final Map<Long, String> labels = new HashMap<>();

    void put(String label, long id) {
        ids.put(label, id);
        labels.put(id, label);
    }

    long id(String label) {
        return label.equals("null") ? 0 : Objects.requireNonNull(ids.get(label), label);
    }

    String label(long id) {
        return id == 0 ? "null" : labels.getOrDefault(id, Ids.show(id));
    }
}
