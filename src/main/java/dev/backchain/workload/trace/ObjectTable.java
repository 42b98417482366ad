package dev.backchain.workload.trace;

import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A trace's objects by their numbers. The numbers are mostly consecutive, so keeping them in small pages saves cache
 * misses.
 */
final class ObjectTable {
    private static final int PAGE_BITS = 5;
    private static final int PAGE_MASK = (1 << PAGE_BITS) - 1;

    private final Long2ObjectMap<@Nullable TraceObject[]> pages = new Long2ObjectOpenHashMap<>();

    @Nullable
    TraceObject get(long name) {
        @Nullable TraceObject[] page = pages.get(name >>> PAGE_BITS);
        return page == null ? null : page[(int) name & PAGE_MASK];
    }

    void put(TraceObject object) {
        pages.computeIfAbsent(object.name >>> PAGE_BITS, first -> new TraceObject[PAGE_MASK + 1])[
                (int) object.name & PAGE_MASK] = object;
    }

    void remove(long name) {
        @Nullable TraceObject[] page = pages.get(name >>> PAGE_BITS);
        page[(int) name & PAGE_MASK] = null;
        for (TraceObject other : page) {
            if (other != null) {
                return;
            }
        }
        pages.remove(name >>> PAGE_BITS);
    }

    Stream<TraceObject> all() {
        return pages.values().stream().flatMap(Arrays::stream).filter(Objects::nonNull);
    }
}
