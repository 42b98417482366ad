package dev.backchain.study.overlays;

import dev.backchain.alloc.Allocator;
import dev.backchain.alloc.Allocators;
import dev.backchain.config.InputException;
import dev.backchain.study.alloc.AllocatorSetup;
import dev.backchain.study.alloc.BlockMap;
import dev.backchain.study.alloc.NamedBlocks;
import dev.backchain.study.overlays.OverlayTree.Segment;
import dev.backchain.text.Sizes;
import dev.backchain.text.Suggest;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Plays calls on a tree of overlays. A segment stays until a call goes down another branch. */
public final class OverlayRun {
    /** One call, and the memory after it. The first is the start, which loads the root. */
    public record Step(int number, String call, List<Segment> dropped, List<Segment> loaded, BlockMap map) {}

    private final NamedBlocks memory;
    private final List<Segment> resident = new ArrayList<>();
    private long loads;
    private long loadedBytes;

    private OverlayRun(AllocatorSetup setup) {
        memory = new NamedBlocks(setup);
    }

    /**
     * A heap just large enough for the heaviest path. If the allocator needs more, it is the next power of two that is
     * enough.
     */
    public static AllocatorSetup smallestSetup(OverlayTree tree, List<String> calls, String allocator) {
        long bytes = 0;
        for (String name : tree.names()) {
            bytes = Math.max(
                    bytes,
                    tree.pathTo(name).stream()
                            .mapToLong(segment -> (segment.bytes() + Allocator.UNIT_BYTES - 1) & -Allocator.UNIT_BYTES)
                            .sum());
        }
        for (; bytes < Allocators.MAX_DETACHED_BYTES; bytes = 2 * Long.highestOneBit(bytes)) {
            AllocatorSetup setup = new AllocatorSetup(allocator, bytes, List.of());
            OverlayRun trial = new OverlayRun(setup);
            if (withStart(tree, calls).stream().allMatch(call -> trial.load(tree.pathTo(call)))) {
                return setup;
            }
        }
        return new AllocatorSetup(allocator, Allocators.MAX_DETACHED_BYTES, List.of());
    }

    /** Throws {@link InputException} if the tree, or one of the calls, does not fit. */
    public static OverlayResult play(
            OverlayTree tree, List<String> calls, AllocatorSetup setup, @Nullable Consumer<Step> steps) {
        long neededBytes = OverlayTree.bytesOf(tree.heaviestPath());
        if (neededBytes > setup.heapBytes()) {
            throw new InputException("the path "
                    + String.join(
                            ", ",
                            tree.heaviestPath().stream().map(Segment::name).toList()) + " needs "
                    + Sizes.format(neededBytes) + ", and the memory has " + Sizes.format(setup.heapBytes()));
        }
        OverlayRun run = new OverlayRun(setup);
        int number = 0;
        for (String call : withStart(tree, calls)) {
            List<Segment> before = List.copyOf(run.resident);
            if (!run.load(tree.pathTo(call))) {
                throw new InputException(setup.allocator() + " cannot place the path to " + Suggest.quote(call) + " in "
                        + Sizes.format(setup.heapBytes()) + ", with its rounding and headers; give it more memory");
            }
            if (steps != null) {
                steps.accept(new Step(
                        number++,
                        call,
                        without(before, run.resident),
                        without(run.resident, before),
                        run.memory.map()));
            }
        }
        return new OverlayResult(
                setup,
                neededBytes,
                tree.flatBytes(),
                calls.size(),
                run.loads,
                run.loadedBytes,
                run.memory.highWaterBytes());
    }

    private static List<String> withStart(OverlayTree tree, List<String> calls) {
        return Stream.concat(Stream.of(tree.names().get(0)), calls.stream()).toList();
    }

    private static List<Segment> without(List<Segment> segments, List<Segment> others) {
        return segments.stream().filter(segment -> !others.contains(segment)).toList();
    }

    /** False if the allocator finds no room. */
    private boolean load(List<Segment> path) {
        int shared = 0;
        while (shared < Math.min(path.size(), resident.size())
                && path.get(shared).equals(resident.get(shared))) {
            shared++;
        }
        while (shared < path.size() && resident.size() > shared) {
            memory.remove(resident.remove(resident.size() - 1).name());
        }
        for (Segment segment : path.subList(shared, path.size())) {
            if (memory.place(segment.name(), segment.bytes()) == Allocator.FULL) {
                return false;
            }
            resident.add(segment);
            loads++;
            loadedBytes += segment.bytes();
        }
        return true;
    }
}
