package dev.backchain.config;

import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.api.lowlevel.Parse;
import org.snakeyaml.engine.v2.events.AliasEvent;
import org.snakeyaml.engine.v2.events.Event;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.nodes.Tag;

/**
 * Builds {@link Yaml} values from SnakeYAML's events. SnakeYAML could build the tree itself, but would limit neither
 * its depth nor how far aliases expand.
 */
final class YamlParser {
    private static final int MAX_LEVELS = 16;
    private static final int MAX_VALUES = 1_000_000;
    private static final List<String> NULLS = List.of("null", "Null", "NULL", "~");

    private record Anchored(Yaml value, int size) {}

    private final String file;
    private final String tabHint;
    private final Iterator<Event> events;
    private final Map<String, Anchored> anchors = new HashMap<>();
    private int valueCount;
    private int line = 1;

    private YamlParser(String file, String text, String tabHint) {
        this.file = file;
        this.tabHint = tabHint;
        // SnakeYAML fails if the end of its buffer splits a surrogate pair, so the buffer must hold the whole text.
        LoadSettings settings = LoadSettings.builder()
                .setCodePointLimit(Integer.MAX_VALUE)
                .setBufferSize(text.length() + 1)
                .build();
        events = new Parse(settings).parseString(text).iterator();
    }

    static Yaml parse(TextInput input) {
        StringBuilder text = new StringBuilder();
        String tabHint = "";
        for (String line = input.readLine(); line != null; line = input.readLine()) {
            if (line.startsWith("```")) {
                throw input.error("this line is a Markdown fence, and no part of the YAML; remove it");
            }
            if (tabHint.isEmpty() && input.wasTabIndented() && !line.isBlank()) {
                tabHint = "; line " + input.lineNumber() + " is indented with a tab, which counts as 8 spaces";
            }
            if (line.chars().anyMatch(next -> Character.isISOControl(next) || next >= 0xfffe)) {
                throw input.error("YAML allows no control characters");
            }
            if (text.append(line).append('\n').length() > Limits.MAX_CLUSTER_FILE_CHARS) {
                throw input.error(
                        "the file is longer than the limit of " + Limits.MAX_CLUSTER_FILE_CHARS + " characters");
            }
        }
        return new YamlParser(input.name(), text.toString(), tabHint).document();
    }

    private Yaml document() {
        next();
        if (next().getEventId() == Event.ID.StreamEnd) {
            throw new InputException(file, 1, "the cluster file is empty; the shortest one is 'nodes: 3'");
        }
        Yaml root = value(next(), 1);
        next();
        if (next().getEventId() != Event.ID.StreamEnd) {
            throw error("a cluster file holds one YAML document, and a second one starts here");
        }
        return root;
    }

    private Event next() {
        try {
            Event event = events.next();
            line = event.getStartMark().map(Mark::getLine).orElse(line - 1) + 1;
            return event;
        } catch (MarkedYamlEngineException e) {
            line = e.getProblemMark().map(Mark::getLine).orElse(line - 1) + 1;
            String context = e.getContext() == null || e.getContext().isEmpty() ? "" : e.getContext() + ", ";
            throw error("not valid YAML: " + context + e.getProblem() + tabHint);
        } catch (YamlEngineException | IllegalArgumentException e) {
            throw error("not valid YAML: " + e.getMessage());
        }
    }

    private Yaml value(Event event, int level) {
        if (level > MAX_LEVELS) {
            throw error("values are nested more than " + MAX_LEVELS + " deep");
        }
        if (event instanceof AliasEvent alias) {
            Anchored anchored = anchors.get(alias.getAlias().getValue());
            if (anchored == null) {
                throw error("no finished value has the anchor "
                        + Suggest.quote(alias.getAlias().getValue()));
            }
            count(anchored.size());
            return anchored.value();
        }
        int before = valueCount;
        count(1);
        Yaml value = switch (event.getEventId()) {
            case SequenceStart -> sequence(level);
            case MappingStart -> mapping(level);
            default -> new Yaml(file, line, text((ScalarEvent) event), null, null);
        };
        ((NodeEvent) event)
                .getAnchor()
                .ifPresent(name -> anchors.put(name.getValue(), new Anchored(value, valueCount - before)));
        return value;
    }

    /** A missing value becomes empty text and not null, because it is more often a mistake than meant. */
    private static @Nullable String text(ScalarEvent scalar) {
        boolean isNull = scalar.getTag()
                .map(Tag.NULL.getValue()::equals)
                .orElse(scalar.isPlain() && NULLS.contains(scalar.getValue()));
        return isNull ? null : scalar.getValue();
    }

    private Yaml sequence(int level) {
        int start = line;
        List<Yaml> items = new ArrayList<>();
        for (Event event = next(); event.getEventId() != Event.ID.SequenceEnd; event = next()) {
            items.add(value(event, level + 1));
        }
        return new Yaml(file, start, null, items, null);
    }

    private Yaml mapping(int level) {
        int start = line;
        List<Yaml.Entry> entries = new ArrayList<>();
        for (Event event = next(); event.getEventId() != Event.ID.MappingEnd; event = next()) {
            int keyLine = line;
            String key = value(event, level + 1).as("a key", text -> text);
            entries.add(new Yaml.Entry(key, keyLine, value(next(), level + 1)));
        }
        return new Yaml(file, start, null, null, entries);
    }

    private void count(int more) {
        valueCount += more;
        if (valueCount > MAX_VALUES) {
            throw error("the file, with its aliases expanded, holds more than " + MAX_VALUES + " values");
        }
    }

    private InputException error(String cause) {
        return new InputException(file, line, cause);
    }
}
