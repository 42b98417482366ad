package dev.backchain.runtime.host;

import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;

/** The random numbers of one thread. They depend only on the cluster's seed, and on which thread spawned it as which child. */
public final class SeededRandom {
    private final long seed;
    private final Random generator;
    private final AtomicLong children = new AtomicLong();

    public SeededRandom(long seed) {
        this.seed = scramble(seed + 0x9e3779b97f4a7c15L);
        this.generator = new Random(this.seed);
    }

    /** Without this, the first draws of neighbouring seeds would be nearly the same. */
    public static long scramble(long seed) {
        long mixed = (seed ^ seed >>> 30) * 0xbf58476d1ce4e5b9L;
        mixed = (mixed ^ mixed >>> 27) * 0x94d049bb133111ebL;
        return mixed ^ mixed >>> 31;
    }

    public Random generator() {
        return generator;
    }

    public SeededRandom nextChild() {
        return new SeededRandom(seed + children.incrementAndGet());
    }
}
