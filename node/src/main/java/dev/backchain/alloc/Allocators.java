package dev.backchain.alloc;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;

/** The allocators by name. A new one is one class and one line in {@link #register}. */
public final class Allocators {
    public static final String DEFAULT = "segregated";

    /** The largest capacity of an allocator that has no arena. */
    public static final long MAX_DETACHED_BYTES = Units.bytes(Units.MAX);

    private static final Map<String, Factory> FACTORIES = register();
    private static final List<String> NAMES = List.copyOf(FACTORIES.keySet());

    private Allocators() {}

    private interface Factory {
        Allocator create(Memory memory, List<Long> partitionBytes);
    }

    private static Map<String, Factory> register() {
        Map<String, Factory> all = new LinkedHashMap<>();
        all.put(DEFAULT, (memory, sizes) -> new Segregated(memory));
        all.put("buddy", (memory, sizes) -> new Buddy());
        all.put("size-tree", (memory, sizes) -> new SizeTree(memory));
        all.put("partitions", (memory, sizes) -> sizes.isEmpty() ? new PartitionsOnDemand() : new Partitions(sizes));
        registerFits(all, "free-list", FreeList::new);
        registerFits(all, "free-table", memory -> new FreeTable());
        registerFits(all, "bitmap", memory -> new Bitmap());
        registerFits(all, "linear", LinearHeap::new);
        return Collections.unmodifiableMap(all);
    }

    private static void registerFits(Map<String, Factory> all, String name, Function<Memory, FreeSpace> space) {
        all.put(name, (memory, sizes) -> new SequentialFit(space.apply(memory), Fit.FIRST));
        for (Fit fit : Fit.values()) {
            all.put(
                    name + ":" + fit.name().toLowerCase(Locale.ROOT),
                    (memory, sizes) -> new SequentialFit(space.apply(memory), fit));
        }
    }

    /** Every accepted spelling. */
    public static List<String> names() {
        return NAMES;
    }

    /** One spelling of each allocator: {@code bitmap:first}, but not {@code bitmap}. */
    public static List<String> distinctNames() {
        List<String> names = new ArrayList<>(NAMES);
        names.removeIf(name -> FACTORIES.containsKey(name + ":first"));
        return List.copyOf(names);
    }

    /**
     * Makes an allocator of capacity 0.
     *
     * @param partitionBytes the positive block sizes for {@code partitions}; empty for powers of two
     * @throws IllegalArgumentException if the name is not among {@link #names}
     */
    public static Allocator create(String name, Arena arena, List<Long> partitionBytes) {
        return factory(name).create(new Memory.InArena(arena), partitionBytes);
    }

    /**
     * Like {@link #create}, but with no arena, for studying an allocator alone. Its blocks have offsets but no
     * contents.
     */
    public static Allocator createDetached(String name, List<Long> partitionBytes) {
        return factory(name).create(new SparseMemory(), partitionBytes);
    }

    private static Factory factory(String name) {
        Factory factory = FACTORIES.get(name);
        if (factory == null) {
            throw new IllegalArgumentException("unknown allocator '" + name + "'; choose from " + NAMES);
        }
        return factory;
    }
}
