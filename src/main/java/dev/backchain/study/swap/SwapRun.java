package dev.backchain.study.swap;

import dev.backchain.alloc.Allocator;
import dev.backchain.config.InputException;
import dev.backchain.study.alloc.AllocatorSetup;
import dev.backchain.study.alloc.BlockMap;
import dev.backchain.study.alloc.HeapAction;
import dev.backchain.study.alloc.NamedBlocks;
import dev.backchain.study.swap.SwapEvent.Job;
import dev.backchain.text.Sizes;
import dev.backchain.text.Suggest;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Plays programs under one policy. To make room it swaps whole programs out until the allocator finds a place. */
public final class SwapRun {
    /**
     * One event, and the memory after it.
     *
     * @param offset where the program was put, or {@link Allocator#FULL} if it was not loaded now
     * @param formerOffset where it was before that, or {@link Allocator#FULL}
     */
    public record Step(
            long number,
            SwapEvent event,
            List<Job> swappedOut,
            long offset,
            long formerOffset,
            List<HeapAction> actions,
            BlockMap map) {}

    private final SwapPolicy policy;
    private final AllocatorSetup setup;
    private final NamedBlocks memory;
    private final Map<String, ProgramState> programs = new HashMap<>();
    private final Set<ProgramState> inMemory = new LinkedHashSet<>();
    private long now;
    private long swapOuts;
    private long swappedOutBytes;
    private long readySwapOuts;
    private long fragmentedSwapOuts;
    private long swapIns;
    private long swappedInBytes;
    private long relocations;

    private SwapRun(SwapPolicy policy, AllocatorSetup setup, boolean isWatched) {
        this.policy = policy;
        this.setup = setup;
        memory = new NamedBlocks(setup, isWatched);
    }

    /** Throws {@link InputException} for a program that does not fit even into an empty memory. */
    public static void check(List<SwapEvent> events, AllocatorSetup setup) {
        Job largest = events.stream()
                .map(SwapEvent::job)
                .max(Comparator.comparingLong(Job::bytes))
                .orElseThrow();
        if (new NamedBlocks(setup).place(largest.name(), largest.bytes()) == Allocator.FULL) {
            throw tooLarge(largest, setup);
        }
    }

    public static SwapResult play(
            List<SwapEvent> events, SwapPolicy policy, AllocatorSetup setup, @Nullable Consumer<Step> steps) {
        SwapRun run = new SwapRun(policy, setup, steps != null);
        events.forEach(event -> run.play(event, steps));
        return new SwapResult(
                policy,
                setup,
                run.now,
                run.swapOuts,
                run.swappedOutBytes,
                run.readySwapOuts,
                run.fragmentedSwapOuts,
                run.swapIns,
                run.swappedInBytes,
                run.relocations);
    }

    private void play(SwapEvent event, @Nullable Consumer<Step> steps) {
        now++;
        ProgramState program = programs.computeIfAbsent(event.job().name(), name -> new ProgramState(event.job()));
        long formerOffset = program.offset;
        List<Job> swappedOut = new ArrayList<>();
        switch (event.verb()) {
            case START, RUN -> {
                program.ranAt = now;
                if (!inMemory.contains(program)) {
                    load(program, swappedOut);
                }
            }
            case BLOCK -> program.blocked = true;
            case WAKE -> program.blocked = false;
            case EXIT -> {
                programs.remove(event.job().name());
                unload(program);
            }
        }
        if (steps != null) {
            long offset = program.loadedAt == now ? program.offset : Allocator.FULL;
            steps.accept(new Step(now, event, swappedOut, offset, formerOffset, memory.takeActions(), memory.map()));
        }
    }

    private void load(ProgramState program, List<Job> swappedOut) {
        Job job = program.job;
        long offset = memory.place(job.name(), job.bytes());
        while (offset == Allocator.FULL) {
            if (inMemory.isEmpty()) {
                throw tooLarge(job, setup);
            }
            ProgramState victim = policy.victim(inMemory);
            swapOuts++;
            swappedOutBytes += victim.job.bytes();
            readySwapOuts += victim.blocked ? 0 : 1;
            fragmentedSwapOuts += memory.freeBytes() >= job.bytes() ? 1 : 0;
            unload(victim);
            swappedOut.add(victim.job);
            offset = memory.place(job.name(), job.bytes());
        }
        if (program.offset != Allocator.FULL) {
            swapIns++;
            swappedInBytes += job.bytes();
            relocations += offset == program.offset ? 0 : 1;
        }
        program.offset = offset;
        program.loadedAt = now;
        inMemory.add(program);
    }

    private void unload(ProgramState program) {
        inMemory.remove(program);
        memory.remove(program.job.name());
    }

    private static InputException tooLarge(Job job, AllocatorSetup setup) {
        String memory = Sizes.format(setup.heapBytes());
        return new InputException("program " + Suggest.quote(job.name()) + " needs " + Sizes.format(job.bytes())
                + (job.bytes() > setup.heapBytes()
                        ? ", and the memory has " + memory
                                + "; swapping moves whole programs, so it would need overlays"
                        : ", which " + setup.allocator() + " cannot place even in an empty memory of " + memory));
    }
}
