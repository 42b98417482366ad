package dev.backchain.config;

import dev.backchain.text.Suggest;
import java.util.Collection;
import java.util.List;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/**
 * The names that a file may use, in every accepted spelling ({@code free-list} and {@code free-list:best} are two).
 * Each look-up ignores letter case, returns the name as listed, and otherwise throws an {@link InputException} that
 * suggests the nearest.
 */
public final class Vocabulary {
    /** Internal. The runtime provides this as a service. */
    public interface ReferenceNames {
        /** The reference protocols that are built in or on the class path. */
        List<String> names();
    }

    private final List<String> allocators;
    private final List<String> trackings;
    private final List<String> collectors;
    private final List<String> safeguards;

    /** Null for those that are installed. */
    private final @Nullable List<String> references;

    /** These names, and the safeguards of the reference and cycle protocols. */
    public Vocabulary(Collection<String> allocators, Collection<String> trackings, Collection<String> collectors) {
        this(
                allocators,
                trackings,
                collectors,
                List.of("pin", "touch", "silence", "requeue", "exclusion-barrier", "second-poll"));
    }

    /** Exactly these names, and the reference protocols that are installed. */
    public Vocabulary(
            Collection<String> allocators,
            Collection<String> trackings,
            Collection<String> collectors,
            Collection<String> safeguards) {
        this(allocators, trackings, collectors, safeguards, null);
    }

    private Vocabulary(
            Collection<String> allocators,
            Collection<String> trackings,
            Collection<String> collectors,
            Collection<String> safeguards,
            @Nullable List<String> references) {
        this.references = references;
        this.allocators = List.copyOf(allocators);
        this.trackings = List.copyOf(trackings);
        this.collectors = List.copyOf(collectors);
        this.safeguards = List.copyOf(safeguards);
    }

    /** A copy with exactly these reference protocols. */
    public Vocabulary withReferences(Collection<String> names) {
        return new Vocabulary(allocators, trackings, collectors, safeguards, List.copyOf(names));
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
        return Suggest.choose("reference protocol", name, references != null ? references : installedReferences());
    }

    /** Looks up a safeguard. */
    public String safeguard(String name) {
        return Suggest.choose("safeguard", name, safeguards);
    }

    private static List<String> installedReferences() {
        return ServiceLoader.load(ReferenceNames.class, Vocabulary.class.getClassLoader())
                .findFirst()
                .map(ReferenceNames::names)
                .orElse(List.of(ClusterConfig.of(1).references()));
    }
}
