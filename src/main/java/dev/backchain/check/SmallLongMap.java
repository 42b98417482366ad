package dev.backchain.check;

import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import org.jspecify.annotations.Nullable;

/** Maps longs to longs other than 0. It usually has one entry, and makes a hash map only for a second. */
final class SmallLongMap {
    private long firstKey;
    private long firstValue;
    private @Nullable Long2LongOpenHashMap others;

    /** 0 if there is none. */
    long get(long key) {
        return firstValue != 0 && firstKey == key ? firstValue : others == null ? 0 : others.get(key);
    }

    /** A value of 0 removes the entry. */
    void put(long key, long value) {
        if ((firstValue == 0 || firstKey == key) && (others == null || !others.containsKey(key))) {
            firstKey = key;
            firstValue = value;
        } else if (value != 0) {
            others = others == null ? new Long2LongOpenHashMap(2) : others;
            others.put(key, value);
        } else if (others != null) {
            others.remove(key);
        }
    }

    boolean isEmpty() {
        return firstValue == 0 && (others == null || others.isEmpty());
    }

    void clear() {
        firstValue = 0;
        others = null;
    }
}
