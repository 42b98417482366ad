package dev.backchain.config;

import dev.backchain.text.Suggest;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A YAML value and the line that it is on. A scalar has text, a list has items, and a mapping has entries. The other
 * two are null; for YAML's null, all three are.
 */
record Yaml(
        String file,
        int line,
        @Nullable String text,
        @Nullable List<Yaml> items,
        @Nullable List<Entry> entries) {
    record Entry(String key, int line, Yaml value) {}

    InputException error(String cause) {
        return new InputException(file, line, cause);
    }

    /**
     * Runs an action. If that throws an {@link InputException}, this value's file and line are added to the message.
     */
    <T> T atThisLine(Supplier<T> action) {
        try {
            return action.get();
        } catch (InputException e) {
            throw error(String.valueOf(e.getMessage()));
        }
    }

    /** Reads a single value. */
    <T> T as(String what, Function<String, T> reader) {
        String value = text;
        if (value == null || value.isEmpty()) {
            throw error(what + (value == null && !isNull() ? " takes a single value" : " has no value"));
        }
        return atThisLine(() -> reader.apply(value));
    }

    /** Reads a list; a single value counts as a list of one. */
    List<Yaml> list(String what) {
        if (entries != null) {
            throw error(what + " takes a list, each item after a '-'");
        }
        return items != null ? items : "".equals(text) ? List.of() : List.of(this);
    }

    /** Reads a mapping whose keys are among {@code known}, in any letter case and with or without their hyphens. */
    Map<String, Yaml> map(String what, List<String> known) {
        Map<String, Yaml> found = new LinkedHashMap<>();
        for (Entry entry : mappingEntries(what)) {
            String key = known.stream()
                    .filter(candidate -> normalizeKey(candidate).equals(normalizeKey(entry.key())))
                    .findFirst()
                    .orElseThrow(
                            () -> new InputException(file, entry.line(), Suggest.unknown("key", entry.key(), known)));
            add(found, key, entry);
        }
        found.values().removeIf(Yaml::isNull);
        return found;
    }

    /** Reads a mapping with any keys, which it puts in lower case. */
    Map<String, Yaml> map(String what) {
        Map<String, Yaml> found = new LinkedHashMap<>();
        for (Entry entry : mappingEntries(what)) {
            add(found, entry.key().toLowerCase(Locale.ROOT), entry);
        }
        found.values().removeIf(Yaml::isNull);
        return found;
    }

    /** A key with this value counts as left out. */
    private boolean isNull() {
        return text == null && items == null && entries == null;
    }

    private List<Entry> mappingEntries(String what) {
        if (entries == null && !"".equals(text) && !isNull()) {
            throw error(what + " must consist of 'key: value' lines, with a space after the colon");
        }
        return entries == null ? List.of() : entries;
    }

    private void add(Map<String, Yaml> found, String key, Entry entry) {
        if (found.put(key, entry.value()) != null) {
            throw new InputException(file, entry.line(), "the key " + Suggest.quote(key) + " is repeated");
        }
    }

    private static String normalizeKey(String key) {
        return key.toLowerCase(Locale.ROOT).replace("-", "").replace("_", "").replace(" ", "");
    }
}
