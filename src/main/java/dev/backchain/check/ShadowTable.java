package dev.backchain.check;

import dev.backchain.protocol.Ids;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Shadows by their home and number. For millions, a hash map takes ten times the room, and misses the cache each time. */
final class ShadowTable {
    private static final @Nullable ShadowObject[] NONE = {};

    private final Int2ObjectMap<@Nullable ShadowObject[]> byHome = new Int2ObjectLinkedOpenHashMap<>(4);

    /** The shadows whose place in a row has gone to a newer object with the same master pointer. */
    private final Long2ObjectMap<ShadowObject> displaced = new Long2ObjectLinkedOpenHashMap<>(0);

    private int size;

    int size() {
        return size;
    }

    @Nullable
    ShadowObject find(long id) {
        @Nullable ShadowObject[] row = row(id);
        ShadowObject shadow = Ids.master(id) < row.length ? row[Ids.master(id)] : null;
        return shadow != null && shadow.id == id ? shadow : displaced.get(id);
    }

    ShadowObject add(long id) {
        int number = Ids.master(id);
        @Nullable ShadowObject[] row = row(id);
        if (number >= row.length) {
            row = Arrays.copyOf(row, number + number / 2 + 8);
            byHome.put(Ids.home(id), row);
        }
        ShadowObject before = row[number];
        if (before != null) {
            displaced.put(before.id, before);
        }
        ShadowObject shadow = new ShadowObject(id);
        row[number] = shadow;
        size++;
        return shadow;
    }

    void remove(ShadowObject shadow) {
        if (displaced.remove(shadow.id) == null) {
            row(shadow.id)[Ids.master(shadow.id)] = null;
        }
        size--;
    }

    void clear() {
        byHome.clear();
        displaced.clear();
        size = 0;
    }

    Stream<ShadowObject> all() {
        return Stream.concat(
                byHome.values().stream().flatMap(Arrays::stream).filter(Objects::nonNull), displaced.values().stream());
    }

    private @Nullable ShadowObject[] row(long id) {
        return byHome.getOrDefault(Ids.home(id), NONE);
    }
}
