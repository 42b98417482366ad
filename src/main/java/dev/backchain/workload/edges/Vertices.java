package dev.backchain.workload.edges;

import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.Map;

/** Numbers the ids of an edge list in the order of their first mention. 7 and 007 are two ids; 7 and 7.0 are one. */
final class Vertices {
    static final int ABSENT = -1;

    private static final int MOST_DIGITS = 18;

    /** Most ids are plain numbers, and take far less room as such. */
    private final Long2IntOpenHashMap byNumber = new Long2IntOpenHashMap();

    private final Map<String, Integer> byName = new HashMap<>();

    Vertices() {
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

    /** Negative unless the id is a whole number in its plainest spelling, or as a column of floats has it. */
    private static long number(String text) {
        String id = text.endsWith(".0") ? text.substring(0, text.length() - 2) : text;
        if (id.isEmpty() || id.length() > MOST_DIGITS || (id.length() > 1 && id.charAt(0) == '0')) {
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
