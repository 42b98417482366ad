package dev.backchain.view.memory;

import dev.backchain.text.Sizes;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.LongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes sizes and offsets as the user wrote them. After {@code A=100KB}, a block of 131,072 bytes is {@code 128KB}. */
public final class SizeNotation implements LongFunction<String> {
    private static final Pattern SUFFIX = Pattern.compile("(?i)[kmgt]i?b?$");

    private final Map<Long, String> typed = new HashMap<>();

    /** The suffixes that were typed, by their bytes, the largest first. */
    private final NavigableMap<Long, String> suffixes = new TreeMap<>(Comparator.reverseOrder());

    private SizeNotation() {}

    /** If no request has a suffix, all sizes are plain numbers, however the heap's size was written. */
    public static LongFunction<String> of(List<String> requests, @Nullable String heap) {
        SizeNotation notation = new SizeNotation();
        requests.forEach(notation::learn);
        if (notation.suffixes.isEmpty()) {
            return Long::toString;
        }
        if (heap != null) {
            notation.typed.putIfAbsent(Sizes.parse(heap.strip()), heap.strip());
        }
        return notation;
    }

    private void learn(String size) {
        typed.putIfAbsent(Sizes.parse(size), size);
        Matcher suffix = SUFFIX.matcher(size);
        if (suffix.find()) {
            suffixes.putIfAbsent(Sizes.parse("1" + suffix.group()), suffix.group());
        }
    }

    @Override
    public String apply(long bytes) {
        if (bytes == 0) {
            return "0";
        }
        return typed.getOrDefault(
                bytes,
                suffixes.entrySet().stream()
                        .filter(suffix -> bytes % suffix.getKey() == 0)
                        .map(suffix -> bytes / suffix.getKey() + suffix.getValue())
                        .findFirst()
                        .orElseGet(() -> Sizes.format(bytes)));
    }
}
