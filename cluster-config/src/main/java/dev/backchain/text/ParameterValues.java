package dev.backchain.text;

import dev.backchain.config.InputException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;

/** The values of {@code --param}. It remembers which were asked for, so that a mistyped name can be refused. */
public final class ParameterValues {
    private final Map<String, String> values;

    /** Shared by all runs of one command, since a program may ask for a name in only some of them. */
    private final Set<String> asked;

    private ParameterValues(Map<String, String> values, Set<String> asked) {
        this.values = Collections.unmodifiableMap(values);
        this.asked = asked;
    }

    public static ParameterValues none() {
        return parse(List.of());
    }

    /** Reads {@code NAME=VALUE} from each word. */
    public static ParameterValues parse(List<String> words) {
        Map<String, String> values = new LinkedHashMap<>();
        for (String word : words) {
            String[] parts = word.split("=", 2);
            if (parts.length < 2 || !parts[0].matches("[\\p{L}_][\\p{L}\\p{N}_.-]*")) {
                throw new InputException("--param takes NAME=VALUE, such as rounds=20, not " + Suggest.quote(word));
            }
            if (values.put(parts[0], parts[1]) != null) {
                throw new InputException("--param " + parts[0] + " is given twice");
            }
        }
        return new ParameterValues(values, ConcurrentHashMap.newKeySet());
    }

    /** In the order given. Reading this does not count as asking. */
    public Map<String, String> all() {
        return values;
    }

    /** The same, with another value for one name. */
    public ParameterValues with(String name, String value) {
        Map<String, String> changed = new LinkedHashMap<>(values);
        changed.put(name, value);
        return new ParameterValues(changed, asked);
    }

    public Optional<String> text(String name) {
        asked.add(name);
        return Optional.ofNullable(values.get(name));
    }

    public long number(String name, long otherwise) {
        return text(name)
                .map(value -> Numbers.parse("--param " + name, value, Long.MIN_VALUE, Long.MAX_VALUE))
                .orElse(otherwise);
    }

    /** Throws for a parameter that nobody has asked for. {@code user} is the program or the scenario. */
    public void checkAllUsed(String user) {
        for (String name : values.keySet()) {
            if (!asked.contains(name)) {
                throw new InputException("--param " + name + " is not used: " + user
                        + (asked.isEmpty()
                                ? " has no parameters"
                                : " asks only for " + String.join(", ", new TreeSet<>(asked))));
            }
        }
    }
}
