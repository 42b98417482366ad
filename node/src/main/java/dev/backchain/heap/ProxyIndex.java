package dev.backchain.heap;

import dev.backchain.protocol.Ids;
import java.util.Arrays;
import java.util.function.IntToLongFunction;

/**
 * Finds a proxy, or an object that has moved here, by id. This is not a library's hash map, for two reasons. It need not
 * store keys, because
 * each proxy holds its id. And consecutive ids get adjacent buckets, which saves a cache miss on most look-ups.
 */
final class ProxyIndex {
    /** Ids whose master pointers differ only in this many low bits get adjacent buckets. */
    private static final int RUN_BITS = 8;

    private final IntToLongFunction ids;
    private int[] buckets = new int[8];

    /** By ref: the next proxy in the same bucket. */
    private int[] nexts = new int[0];

    private int size;

    ProxyIndex(IntToLongFunction ids) {
        this.ids = ids;
    }

    int size() {
        return size;
    }

    int find(long id) {
        int ref = buckets[bucket(id)];
        while (ref != 0 && ids.applyAsLong(ref) != id) {
            ref = nexts[ref];
        }
        return ref;
    }

    void add(long id, int ref) {
        if (ref >= nexts.length) {
            nexts = Arrays.copyOf(nexts, ref + ref / 2 + 8);
        }
        if (++size > buckets.length + buckets.length / 2) {
            grow();
        }
        push(bucket(id), ref);
    }

    void remove(long id, int ref) {
        int bucket = bucket(id);
        int before = buckets[bucket];
        if (before == ref) {
            buckets[bucket] = nexts[ref];
        } else {
            while (nexts[before] != ref) {
                before = nexts[before];
            }
            nexts[before] = nexts[ref];
        }
        size--;
    }

    private int bucket(long id) {
        long run = (long) (Ids.master(id) >>> RUN_BITS) << Ids.LIFE_BITS | Ids.home(id);
        return ((int) ((run * 0x9e3779b97f4a7c15L) >>> 32) + Ids.master(id)) & (buckets.length - 1);
    }

    private void push(int bucket, int ref) {
        nexts[ref] = buckets[bucket];
        buckets[bucket] = ref;
    }

    private void grow() {
        int[] old = buckets;
        buckets = new int[2 * old.length];
        for (int first : old) {
            for (int ref = first, next; ref != 0; ref = next) {
                next = nexts[ref];
                push(bucket(ids.applyAsLong(ref)), ref);
            }
        }
    }
}
