package dev.backchain.study.swap;

import dev.backchain.alloc.Allocator;

/** What a policy may know about a program that has started. Times are measured in events. */
final class ProgramState {
    final SwapEvent.Job job;
    boolean blocked;
    long loadedAt;
    long ranAt;

    /** Where it is, or where it was last. */
    long offset = Allocator.FULL;

    ProgramState(SwapEvent.Job job) {
        this.job = job;
    }
}
