package dev.backchain.config;

import dev.backchain.text.Suggest;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A YAML value that knows where it stands. At most one of text, items and entries is not null; none for YAML's null. */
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

    /** Runs a step, and blames this line for the mistake that it finds. */
    <T> T blame(Supplier<T> step) {
        try {
            return step.get();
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
        return blame(() -> reader.apply(value));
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
        for (Entry entry : pairs(what)) {
            String key = known.stream()
                    .filter(candidate -> bare(candidate).equals(bare(entry.key())))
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
        for (Entry entry : pairs(what)) {
            add(found, entry.key().toLowerCase(Locale.ROOT), entry);
        }
        found.values().removeIf(Yaml::isNull);
        return found;
    }

    /** A key with this value counts as left out. */
    private boolean isNull() {
        return text == null && items == null && entries == null;
    }

    private List<Entry> pairs(String what) {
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

    private static String bare(String key) {
        return key.toLowerCase(Locale.ROOT).replace("-", "").replace("_", "").replace(" ", "");
    }
}
