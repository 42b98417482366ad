package dev.backchain.workload.graph;

import dev.backchain.text.Suggest;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeSet;

/** Numbers the ids of a graph file from 0, in the order of their first mention. 7 and 007 are two ids. */
public final class VertexIds {
    /** Stands for an id that is not known, or not a number. */
    public static final int ABSENT = -1;

    private static final int MAX_DIGITS = 18;
    private static final int MAX_NAMES_TO_SUGGEST_FROM = 100_000;

    /** Most ids are plain numbers, which take far less memory as numbers than as strings. */
    private final Long2IntOpenHashMap byNumber = new Long2IntOpenHashMap();

    private final Map<String, Integer> byName = new HashMap<>();

    /** The ids from 1 to this are the first vertices, and need no table. */
    private int numbered;

    private boolean ignoresPointZero;

    VertexIds() {
        byNumber.defaultReturnValue(ABSENT);
    }

    /** Makes 7.0 the same id as 7. A spreadsheet or pandas may write both in one file. */
    public void ignorePointZero() {
        ignoresPointZero = true;
    }

    /** How many ids there are. */
    public int size() {
        return numbers() + byName.size();
    }

    /** How many of the ids are whole numbers. */
    public int numbers() {
        return numbered + byNumber.size();
    }

    void numberFromOne(int count) {
        assert size() == 0;
        numbered = count;
    }

    int add(String id) {
        long number = numberOf(id);
        if (number != ABSENT) {
            return add(number);
        }
        int next = size();
        return byName.computeIfAbsent(Normalizer.normalize(id, Normalizer.Form.NFC), name -> next);
    }

    int add(long number) {
        if (number >= 1 && number <= numbered) {
            return (int) number - 1;
        }
        int next = size();
        int known = byNumber.putIfAbsent(number, next);
        return known == ABSENT ? next : known;
    }

    int find(String id) {
        long number = numberOf(id);
        if (number == ABSENT) {
            return byName.getOrDefault(Normalizer.normalize(id, Normalizer.Form.NFC), ABSENT);
        }
        return number >= 1 && number <= numbered ? (int) number - 1 : byNumber.get(number);
    }

    String hint(String id) {
        return byName.size() > MAX_NAMES_TO_SUGGEST_FROM ? "" : Suggest.hint(id, new TreeSet<>(byName.keySet()));
    }

    private long numberOf(String id) {
        return number(ignoresPointZero && id.endsWith(".0") ? id.substring(0, id.length() - 2) : id);
    }

    /** The id as a number, or {@link #ABSENT} unless it is digits with no leading zero. */
    public static long number(String id) {
        if (id.isEmpty() || id.length() > MAX_DIGITS || (id.length() > 1 && id.charAt(0) == '0')) {
            return ABSENT;
        }
        long number = 0;
        for (int at = 0; at < id.length(); at++) {
            int digit = id.charAt(at) - '0';
            if (digit < 0 || digit > 9) {
                return ABSENT;
            }
            number = 10 * number + digit;
        }
        return number;
    }
}
