package dev.backchain.workload.edges;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Knows what people and programs call the columns of sources and targets. */
final class ColumnNames {
    /** Only this many columns are searched, and only names of this length. */
    private static final int MAX_COLUMNS = 200;

    private static final int MAX_LENGTH = 80;

    /** The words for a source and for its target. Where a header has several pairs, the earliest here wins. */
    private static final List<Words> WORDS = List.of(
            new Words("source|src", "target|tgt|trg|dst|dest|destination|sink"),
            new Words("from", "to"),
            new Words("origin|orig", "destination|dest"),
            new Words("parent", "child"),
            new Words("caller", "callee"),
            new Words("citing", "cited"),
            new Words("follower", "followee|followed|following"),
            new Words("sender", "receiver|recipient"),
            new Words("predecessor", "successor"),
            new Words("subject", "object"),
            new Words("start", "end"));

    private static final Words MIXED =
            new Words("source|src|from|start|parent|origin", "target|tgt|dst|dest|destination|to|end|child");

    /** Pairs that could be the ids of a first edge just as well. */
    private static final List<Words> WEAK_WORDS =
            List.of(new Words("1|a", "2|b"), new Words("u", "v"), new Words("i", "j"), new Words("row", "col|column"));

    private static final Pattern ONLY_SAYS_ID = Pattern.compile("(node|vertex)?(id|name|label|key|index|idx)?");
    private static final Pattern NUMBERED_THING =
            Pattern.compile("(node|vertex|id|v|protein|gene|user|person|interactor)(id|name)?");
    private static final Pattern NO_VERTEX = Pattern.compile(
            ".*(date|time|timestamp|year|type|lat|latitude|lon|lng|longitude|count|weight)|at|port|x|y|pos|line");
    private static final Pattern ATTRIBUTE = Pattern.compile(
            "(?i)w|.*(weight|value|count|time|stamp|date|year|type|label|cost|dist|distance|length|score|rating|sign)s?");
    private static final Pattern INDEX = Pattern.compile("(?i)|#|unnamed: 0|index|(edge[ _]?)?id");
    private static final Pattern DECORATION = Pattern.compile("\\(.*\\)$|(?<=\\w):[a-zA-Z]+$");
    private static final Pattern WORD_BREAK = Pattern.compile("[ _.:~@'-]+|(?<=[a-z])(?=[A-Z\\d])");

    /** How well a pair of names says that its columns hold the ids, the best first. */
    enum Certainty {
        /** Such as {@code source_id} and {@code target_id}. */
        PLAIN,
        /** Such as {@code from_city} and {@code to_city}. */
        QUALIFIED,
        /** Such as {@code u} and {@code v}. */
        WEAK
    }

    /** Two columns, counted from 0. */
    record Pair(int source, int target, Certainty certainty) {}

    /** Each pattern finds its word at the start or at the end of a name, and has the rest in a group. */
    private record Words(Pattern source, Pattern target) {
        Words(String source, String target) {
            this(around(source), around(target));
        }

        private static Pattern around(String words) {
            return Pattern.compile(
                    "(?:" + words + ")(?: |$|(?=node|vertex|id|name))(.*)|(.*?)(?: |(?<=node|vertex|id))(?:" + words
                            + ")((?: id| name)?)");
        }
    }

    private ColumnNames() {}

    /** All pairs of columns that a header names as source and target, the likeliest first. */
    static List<Pair> pairs(List<String> header) {
        List<String> names =
                header.stream().limit(MAX_COLUMNS).map(ColumnNames::words).toList();
        List<Pair> pairs = new ArrayList<>();
        WORDS.forEach(words -> addPairs(names, words, false, pairs));
        if (pairs.isEmpty()) {
            addPairs(names, MIXED, false, pairs);
        }
        WEAK_WORDS.forEach(words -> addPairs(names, words, true, pairs));
        pairs.sort(Comparator.comparing(Pair::certainty));
        return pairs;
    }

    private static void addPairs(List<String> names, Words words, boolean weak, List<Pair> pairs) {
        List<Optional<String>> sources =
                names.stream().map(name -> rest(words.source, name)).toList();
        List<Optional<String>> targets =
                names.stream().map(name -> rest(words.target, name)).toList();
        List<Pair> unequal = new ArrayList<>();
        for (int source = 0; source < names.size(); source++) {
            for (int target = 0; sources.get(source).isPresent() && target < names.size(); target++) {
                String rest = sources.get(source).orElseThrow();
                String other = targets.get(target).orElse(null);
                if (other == null || source == target) {
                    continue;
                }
                if (rest.equals(other)) {
                    Certainty certainty = certainty(rest, weak, words.equals(WEAK_WORDS.get(0)))
                            .orElse(null);
                    if (certainty != null) {
                        pairs.add(new Pair(source, target, certainty));
                    }
                } else if (!weak
                        && ONLY_SAYS_ID.matcher(rest).matches()
                        && ONLY_SAYS_ID.matcher(other).matches()) {
                    unequal.add(new Pair(source, target, Certainty.PLAIN));
                }
            }
        }
        pairs.addAll(unequal);
    }

    private static Optional<Certainty> certainty(String rest, boolean weak, boolean numbered) {
        if (weak) {
            return Optional.of(Certainty.WEAK)
                    .filter(unused -> (numbered ? NUMBERED_THING : ONLY_SAYS_ID)
                            .matcher(rest)
                            .matches());
        }
        if (ONLY_SAYS_ID.matcher(rest).matches()) {
            return Optional.of(Certainty.PLAIN);
        }
        return Optional.of(Certainty.QUALIFIED)
                .filter(unused ->
                        rest.matches("[a-z]+") && !NO_VERTEX.matcher(rest).matches());
    }

    private static Optional<String> rest(Pattern word, String name) {
        Matcher found = word.matcher(name);
        if (!found.matches()) {
            return Optional.empty();
        }
        return Optional.of(
                (found.group(1) != null ? found.group(1) : found.group(2) + found.group(3)).replace(" ", ""));
    }

    /** Turns {@code :START_ID(Page)}, {@code startId} and {@code ~start_id:int} into {@code start id}. */
    private static String words(String name) {
        if (name.length() > MAX_LENGTH) {
            return "";
        }
        String plain = DECORATION.matcher(name).replaceAll("");
        return WORD_BREAK.matcher(plain).replaceAll(" ").strip().toLowerCase(Locale.ROOT);
    }

    /** Whether a column of that name describes an edge, and so is neither of its ends. */
    static boolean isAttribute(String name) {
        return name.length() <= MAX_LENGTH && ATTRIBUTE.matcher(name).matches();
    }

    /** Whether a first column of that name may number the rows. */
    static boolean isIndex(String name) {
        return INDEX.matcher(name).matches();
    }
}
