package dev.backchain.alloc;

import dev.backchain.plugin.PlanRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Internal. The allocators that come with Backchain, and through {@link #PLANS} those on the class path. */
public final class Allocators {
    public static final String DEFAULT = "segregated";

    /** The largest capacity of an allocator that has no arena. */
    public static final long MAX_DETACHED_BYTES = Units.bytes(Units.MAX);

    public static final PlanRegistry<AllocatorPlan> PLANS =
            new PlanRegistry<>(AllocatorPlan.class, "allocator", builtIn());

    /** {@code share} says what part of its capacity it promises: 1 for all, 4 for a quarter. */
    private record SimplePlan(String name, int share, Function<Memory, Allocator> factory) implements AllocatorPlan {
        @Override
        public Allocator create(Memory memory, AllocatorSettings settings) {
            return factory.apply(memory);
        }

        @Override
        public long promisedBytes(long capacityBytes, AllocatorSettings settings) {
            return capacityBytes / share;
        }
    }

    private record FitPlan(String name, Function<Memory, FreeSpace> space, Fit fit) implements AllocatorPlan {
        @Override
        public Allocator create(Memory memory, AllocatorSettings settings) {
            return new SequentialFit(space.apply(memory), fit);
        }

        @Override
        public long promisedBytes(long capacityBytes, AllocatorSettings settings) {
            return capacityBytes;
        }
    }

    private record PartitionsPlan(String name) implements AllocatorPlan {
        @Override
        public Allocator create(Memory memory, AllocatorSettings settings) {
            return settings.partitionBytes().isEmpty()
                    ? new PartitionsOnDemand()
                    : new Partitions(settings.partitionBytes());
        }

        /** Partitions of given sizes may refuse an object however much is free. */
        @Override
        public long promisedBytes(long capacityBytes, AllocatorSettings settings) {
            return settings.partitionBytes().isEmpty() ? capacityBytes / 8 : 0;
        }
    }

    private Allocators() {}

    private static List<AllocatorPlan> builtIn() {
        List<AllocatorPlan> all = new ArrayList<>();
        all.add(new SimplePlan(DEFAULT, 1, Segregated::new));
        // Blocks are rounded up to powers of two, and aligned to their size.
        all.add(new SimplePlan("buddy", 4, memory -> new Buddy()));
        all.add(new SimplePlan("size-tree", 1, SizeTree::new));
        all.add(new PartitionsPlan("partitions"));
        addFits(all, "free-list", FreeList::new);
        addFits(all, "free-table", memory -> new FreeTable());
        addFits(all, "bitmap", memory -> new Bitmap());
        addFits(all, "linear", LinearHeap::new);
        return List.copyOf(all);
    }

    private static void addFits(List<AllocatorPlan> all, String name, Function<Memory, FreeSpace> space) {
        all.add(new FitPlan(name, space, Fit.FIRST));
        for (Fit fit : Fit.values()) {
            all.add(new FitPlan(name + ":" + fit.name().toLowerCase(Locale.ROOT), space, fit));
        }
    }

    /** One spelling of each allocator: {@code bitmap:first}, but not {@code bitmap}. */
    public static List<String> distinctNames() {
        List<String> names = PLANS.names();
        return names.stream().filter(name -> !names.contains(name + ":first")).toList();
    }

    /** Makes an allocator of capacity 0. One from the class path is checked as it goes. */
    public static Allocator create(AllocatorPlan plan, Memory memory, AllocatorSettings settings) {
        return PLANS.builtIn().contains(plan)
                ? plan.create(memory, settings)
                : new CheckedAllocator(plan, memory, settings);
    }

    /** The same, but an allocator with a fit tells the listener what it examines. The others tell it nothing. */
    public static Allocator createWatched(
            AllocatorPlan plan, Memory memory, AllocatorSettings settings, SearchListener listener) {
        return plan instanceof FitPlan fitted
                ? new SequentialFit(new WatchedSpace(fitted.space.apply(memory), listener), fitted.fit)
                : create(plan, memory, settings);
    }

    /** Makes an allocator whose name is known to exist, with no option. */
    public static Allocator create(String name, Arena arena, List<Long> partitionBytes) {
        return create(
                PLANS.named(name).orElseThrow(),
                new ArenaMemory(arena),
                new AllocatorSettings(partitionBytes, Map.of(), Set.of()));
    }
}
