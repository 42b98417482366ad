package dev.backchain.gc.backlink;

import java.util.Arrays;

/** What passes have found live lately. Only a hint of where searching again is likely to be wasted, so it may err. */
final class FoundLive {
    private byte[] generations = new byte[0];
    private byte generation = 1;

    void add(int ref) {
        if (ref >= generations.length) {
            generations = Arrays.copyOf(generations, ref + ref / 2 + 8);
        }
        generations[ref] = generation;
    }

    boolean contains(int ref) {
        return ref < generations.length && generations[ref] == generation;
    }

    void remove(int ref) {
        if (ref < generations.length) {
            generations[ref] = 0;
        }
    }

    void clear() {
        generation = (byte) (generation % Byte.MAX_VALUE + 1);
    }
}
