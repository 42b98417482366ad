package dev.backchain.protocol;

import java.util.function.LongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Global object ids, and lives. A life is one incarnation of one node.
 *
 * <pre>
 *  62      49 48           23 22         11 10       0
 * | generation | master pointer | incarnation |   node   |
 *                               |--------- life --------|
 * </pre>
 *
 * The generation and the master pointer make up the serial. Frequent small values sit in the low bits, which keeps
 * varints short.
 */
public final class Ids {
    public static final int LIFE_BITS = 23;
    public static final int MAX_NODE = (1 << 11) - 1;
    public static final int MAX_INCARNATION = (1 << 12) - 1;
    public static final int MAX_MASTER = (1 << 26) - 1;
    public static final int MAX_GENERATION = (1 << 14) - 1;

    private static final int NODE_BITS = 11;
    private static final int GENERATION_SHIFT = 49;

    private static final Pattern SHOWN =
            Pattern.compile("(?<![^ ])(\\d{1,4})(?:'(\\d{1,4}))?:(\\d{1,8})(?:~(\\d{1,5}))?\\b");

    private Ids() {}

    public static int life(int node, int incarnation) {
        return incarnation << NODE_BITS | node;
    }

    public static int node(int life) {
        return life & MAX_NODE;
    }

    public static int incarnation(int life) {
        return life >>> NODE_BITS;
    }

    public static long id(int life, int master, int generation) {
        return (long) generation << GENERATION_SHIFT | (long) master << LIFE_BITS | life;
    }

    /** The life that made this object, or that leads this pass. */
    public static int home(long id) {
        return (int) id & ((1 << LIFE_BITS) - 1);
    }

    public static int homeNode(long id) {
        return node(home(id));
    }

    public static int master(long id) {
        return (int) (id >>> LIFE_BITS) & MAX_MASTER;
    }

    public static int generation(long id) {
        return (int) (id >>> GENERATION_SHIFT);
    }

    /** The id that {@link #show} writes so; or 0. */
    public static long parse(CharSequence text) {
        Matcher parts = SHOWN.matcher(text);
        if (!parts.matches()) {
            return 0;
        }
        int incarnation = parts.group(2) == null ? 1 : Integer.parseInt(parts.group(2));
        int generation = parts.group(4) == null ? 0 : Integer.parseInt(parts.group(4));
        long id = id(life(Integer.parseInt(parts.group(1)), incarnation), Integer.parseInt(parts.group(3)), generation);
        return show(id).contentEquals(text) ? id : 0;
    }

    /** Replaces each id in a text. */
    public static String replaceAll(String text, LongFunction<String> replacement) {
        return SHOWN.matcher(text).replaceAll(shown -> {
            long id = parse(shown.group());
            return Matcher.quoteReplacement(id == 0 ? shown.group() : replacement.apply(id));
        });
    }

    /** Such as {@code 2:17}; a later incarnation adds {@code '2}, and a later generation {@code ~1}. */
    public static String show(long id) {
        int incarnation = incarnation(home(id));
        return homeNode(id) + (incarnation == 1 ? "" : "'" + incarnation) + ":" + master(id)
                + (generation(id) == 0 ? "" : "~" + generation(id));
    }
}
