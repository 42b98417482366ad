package dev.backchain.config;

import dev.backchain.text.Suggest;
import java.util.Collection;
import java.util.List;

/**
 * The names that a file may use, in every accepted spelling ({@code free-list} and {@code free-list:best} are two).
 * Each look-up ignores letter case, returns the name as listed, and otherwise throws an {@link InputException} that
 * suggests the nearest.
 */
public final class Vocabulary {
    private static final List<String> REFERENCES = List.of("listing", "counting", "weighted", "leases");

    private final List<String> allocators;
    private final List<String> trackings;
    private final List<String> collectors;
    private final List<String> safeguards;

    /** These names, and the safeguards of the reference and cycle protocols. */
    public Vocabulary(Collection<String> allocators, Collection<String> trackings, Collection<String> collectors) {
        this(
                allocators,
                trackings,
                collectors,
                List.of("pin", "touch", "silence", "requeue", "exclusion-barrier", "second-poll"));
    }

    /** Exactly these names. */
    public Vocabulary(
            Collection<String> allocators,
            Collection<String> trackings,
            Collection<String> collectors,
            Collection<String> safeguards) {
        this.allocators = List.copyOf(allocators);
        this.trackings = List.copyOf(trackings);
        this.collectors = List.copyOf(collectors);
        this.safeguards = List.copyOf(safeguards);
    }

    /** Looks up an allocator. */
    public String allocator(String name) {
        return Suggest.choose("allocator", name, allocators);
    }

    /** Looks up a way of tracking referrers. */
    public String tracking(String name) {
        return Suggest.choose("tracking", name, trackings);
    }

    /** Looks up a collector. */
    public String collector(String name) {
        return Suggest.choose("collector", name, collectors);
    }

    /** Looks up a reference protocol. */
    public String references(String name) {
        return Suggest.choose("reference protocol", name, REFERENCES);
    }

    /** Looks up a safeguard. */
    public String safeguard(String name) {
        return Suggest.choose("safeguard", name, safeguards);
    }
}
