package dev.backchain.study.swap;

import dev.backchain.alloc.Allocator;

/** What a policy may know of a program that has started. Times count events. */
final class Resident {
    final SwapEvent.Job job;
    boolean blocked;
    long loadedAt;
    long ranAt;

    /** Where it is, or where it was last. */
    long offset = Allocator.FULL;

    Resident(SwapEvent.Job job) {
        this.job = job;
    }
}
