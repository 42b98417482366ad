package dev.backchain.workload.edges;

import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.Map;

/** Numbers the ids of an edge list in the order of their first mention. 7 and 007 are two ids; 7 and 7.0 are one. */
final class VertexIds {
    static final int ABSENT = -1;

    private static final int MAX_DIGITS = 18;

    /** Most ids are plain numbers, which take far less memory as numbers than as strings. */
    private final Long2IntOpenHashMap byNumber = new Long2IntOpenHashMap();

    private final Map<String, Integer> byName = new HashMap<>();

    VertexIds() {
        byNumber.defaultReturnValue(ABSENT);
    }

    int size() {
        return byNumber.size() + byName.size();
    }

    int numbers() {
        return byNumber.size();
    }

    int add(String id) {
        int next = size();
        long number = number(id);
        if (number < 0) {
            return byName.computeIfAbsent(Normalizer.normalize(id, Normalizer.Form.NFC), name -> next);
        }
        int known = byNumber.putIfAbsent(number, next);
        return known == ABSENT ? next : known;
    }

    int find(String id) {
        long number = number(id);
        return number < 0
                ? byName.getOrDefault(Normalizer.normalize(id, Normalizer.Form.NFC), ABSENT)
                : byNumber.get(number);
    }

    /** The id as a number, or -1 unless it is digits with no leading zero, perhaps followed by {@code .0}. */
    private static long number(String text) {
        String id = text.endsWith(".0") ? text.substring(0, text.length() - 2) : text;
        if (id.isEmpty() || id.length() > MAX_DIGITS || (id.length() > 1 && id.charAt(0) == '0')) {
            return -1;
        }
        long number = 0;
        for (int at = 0; at < id.length(); at++) {
            int digit = id.charAt(at) - '0';
            if (digit < 0 || digit > 9) {
                return -1;
            }
            number = 10 * number + digit;
        }
        return number;
    }
}
