package dev.backchain.plugin;

import java.util.List;
import java.util.Map;

/**
 * Describes one algorithm, and makes it for each node. There is a kind of plan for collectors, one for reference protocols and
 * one for allocators. A plan on the class path is found through {@link java.util.ServiceLoader}, and must have no state.
 */
public interface Plan {
    /** What users call it, in flags and files. */
    String name();

    /** The keys that {@code --option} may give it. A key that no plan of the cluster lists is refused. */
    default List<String> options() {
        return List.of();
    }

    /** Throws {@link IllegalArgumentException}, with the reason, for a value or a cluster that it cannot work with. */
    default void check(Map<String, String> options, int nodes) {}

    /** The names of its own safeguards, which {@code --without} may switch off. */
    default List<String> safeguards() {
        return List.of();
    }
}
