package dev.backchain.gc.backlink;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Words in the order of their distance, and at one distance in the order of arrival. Each distance has its own list. */
final class DistanceQueue {
    /** Greater distances count as this one, so a search that has come so far goes on breadth first. */
    static final int MAX_DISTANCE = 255;

    private final List<@Nullable Bucket> buckets = new ArrayList<>(0);
    private int nearest;
    private int size;

    private static final class Bucket {
        final LongArrayList words = new LongArrayList(2);
        int taken;
    }

    void add(int distance, long word) {
        while (buckets.size() <= distance) {
            buckets.add(null);
        }
        Bucket bucket = buckets.get(distance);
        if (bucket == null) {
            bucket = new Bucket();
            buckets.set(distance, bucket);
        }
        bucket.words.add(word);
        nearest = size++ == 0 ? distance : Math.min(nearest, distance);
    }

    int size() {
        return size;
    }

    /** The least distance in a queue that is not empty. */
    int nearest() {
        return nearest;
    }

    long takeOldest() {
        Bucket bucket = Objects.requireNonNull(buckets.get(nearest));
        return afterTaking(bucket, bucket.words.getLong(bucket.taken++));
    }

    long takeNewest() {
        Bucket bucket = Objects.requireNonNull(buckets.get(nearest));
        return afterTaking(bucket, bucket.words.popLong());
    }

    /** The words at one distance, oldest first. The list is valid until the queue changes. */
    LongList at(int distance) {
        Bucket bucket = distance < buckets.size() ? buckets.get(distance) : null;
        return bucket == null ? LongList.of() : bucket.words.subList(bucket.taken, bucket.words.size());
    }

    private long afterTaking(Bucket bucket, long word) {
        if (bucket.taken == bucket.words.size()) {
            buckets.set(nearest, null);
        }
        size--;
        while (size > 0 && buckets.get(nearest) == null) {
            nearest++;
        }
        return word;
    }
}
