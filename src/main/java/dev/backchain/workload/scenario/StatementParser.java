package dev.backchain.workload.scenario;

import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.net.Network;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.text.Durations;
import dev.backchain.text.Numbers;
import dev.backchain.text.Sizes;
import dev.backchain.text.Suggest;
import dev.backchain.workload.scenario.Statement.ErrorKind;
import dev.backchain.workload.scenario.Statement.New;
import dev.backchain.workload.scenario.Statement.State;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Parses one statement. It reads the labels declared so far, but does not change them. The caller adds the line to any
 * error.
 */
final class StatementParser {
    private static final int DEFAULT_SLOTS = 2;
    private static final int DEFAULT_BYTES = 8;
    private static final int MAX_CLIENTS = 64;
    private static final List<String> NEW_OPTIONS = List.of("slots", "bytes");

    private record Slot(String label, int index) {}

    private final WordCursor words;
    private final DeclaredLabels labels;
    private int highestNode;

    StatementParser(WordCursor words, DeclaredLabels labels) {
        this.words = words;
        this.labels = labels;
    }

    /** The highest node that the statement names, or 0. */
    int highestNode() {
        return highestNode;
    }

    Statement parse() {
        return statement(true);
    }

    private Statement statement(boolean outermost) {
        int node = actor();
        String typed = words.next("a statement");
        String keyword = typed.toLowerCase(Locale.ROOT);
        Syntax syntax = Syntax.of(keyword);
        if (syntax == null) {
            throw new InputException(unknownStatement(typed));
        }
        syntax.checkActor(node != Statement.ANY_NODE);
        if (!outermost && (syntax == Syntax.EXPECT || syntax == Syntax.TRY || syntax == Syntax.START)) {
            throw new InputException("a statement that acts must follow, not another expectation, 'try' or 'start'");
        }
        Statement statement = arguments(syntax, node);
        words.end();
        return statement;
    }

    private static String unknownStatement(String typed) {
        if (Header.KEYWORDS.contains(typed.toLowerCase(Locale.ROOT))) {
            return Suggest.quote(typed) + " is a header, which stands alone on its line";
        }
        if (!Syntax.adviceOn(typed).isEmpty()) {
            return "unknown statement " + Suggest.quote(typed) + "; " + Syntax.adviceOn(typed);
        }
        List<String> known = new ArrayList<>(ScenarioParser.keywords());
        known.addAll(Header.KEYWORDS);
        return Suggest.unknown("statement", typed, known);
    }

    private int actor() {
        String first = words.peek();
        if (first.isEmpty() || !(Character.isDigit(first.charAt(0)) || first.charAt(0) == '-')) {
            return Statement.ANY_NODE;
        }
        int node = node(':');
        if (!words.take(':')) {
            throw new InputException("a colon must follow the node that acts, as in '" + node + ": new a'");
        }
        return node;
    }

    private Statement arguments(Syntax syntax, int node) {
        return switch (syntax) {
            case NEW -> allocation(node, newLabel("new"));
            case NEW_ALL -> group(node);
            case SEND_ALL -> sendAll(node);
            case SET_ALL -> setAll(node);
            case DROP_ALL -> dropAll(node);
            case WRITE_BYTES -> new Statement.WriteBytes(node, withScalars(label()), offset(), hex());
            case READ_BYTES -> readBytes(node);
            case SLOTS, SCALAR_BYTES ->
                new Statement.Size(node, object(labelBeforeEquals()).label(), syntax == Syntax.SLOTS, expectedValue());
            case CANCEL -> new Statement.Cancel();
            case WATCH -> new Statement.Watch(label());
            case WATCH_CHANGE -> new Statement.WatchChange(node, withScalars(label()), value());
            case NAMES -> new Statement.ListNames(node);
            case ENCODE -> new Statement.Encode();
            case SEND -> new Statement.Send(node, label(), node(' '));
            case SET -> set(node);
            case GET -> get(node);
            case WRITE -> new Statement.Write(node, withScalars(label()), value());
            case READ -> new Statement.Read(node, withScalars(labelBeforeEquals()), expectedValue());
            case CAS -> compareAndSet(node);
            case ADD -> new Statement.Add(node, withScalars(label()), valueBeforeEquals(), expectedValue());
            case DROP -> new Statement.Drop(node, someLabels());
            case BIND -> new Statement.Bind(node, words.name("a name"), label());
            case UNBIND -> new Statement.Unbind(node, words.name("a name"));
            case LOOKUP -> new Statement.Lookup(node, words.name("a name"), alias());
            case WEAK -> new Statement.Weak(node, newLabel("weak"), label());
            case DEREF -> deref(node);
            case MOVE -> new Statement.Move(node, label(), node(' '));
            case HOME -> new Statement.Home(node, label());
            case DRAIN -> new Statement.Drain(node(' '));
            case COMPACT -> new Statement.Compact(node);
            case ENTER -> new Statement.Enter(node);
            case LEAVE -> new Statement.Leave(node);
            case SETTLE -> new Statement.Settle();
            case CHECK -> new Statement.Check();
            case WAIT -> new Statement.Wait(Durations.parse(words.rest("a duration")));
            case HOLD, RESUME, RECONNECT, PARTITION, HEAL, PAUSE, UNPAUSE, SKEW, CRASH, EXCLUDE, RESTART, LINK, DELAY ->
                new FaultParser(words, this::node).parse(syntax);
            case TRY, START -> new Statement.Attempt(statement(false), syntax == Syntax.TRY);

            case WINDOW -> new Statement.SetWindow((int) words.number("the window", 1, Network.WINDOW));
            case CLIENT -> new Statement.ActAs((int) words.number("a client", 1, MAX_CLIENTS));
            case DETACH -> new Statement.Detach((int) words.number("a client that may leave", 2, MAX_CLIENTS));
            case GC ->
                new Statement.Gc(choice("gc setting", List.of("on", "off")).equals("on"));
            case SEARCH -> new Statement.Search(label());
            case WHY -> new Statement.Why(label());
            case SHOW -> new Statement.Show();
            case EXPECT -> expectation();
            case REPEAT, END -> throw new InputException("'" + syntax.keyword() + "' must start its line");
        };
    }

    private String newLabel(String keyword) {
        String label = words.name("a label");
        if (label.equals("null") || label.startsWith("slots=") || label.startsWith("bytes=")) {
            throw new InputException(
                    "'" + keyword + "' needs a label first, and " + Suggest.quote(label) + " cannot be one");
        }
        if (labels.contains(label)) {
            throw new InputException("the label " + Suggest.quote(label) + " already names an object");
        }
        return label;
    }

    private @Nullable String alias() {
        return words.peek().equalsIgnoreCase("as") ? newLabel(words.next("'as'").toLowerCase(Locale.ROOT)) : null;
    }

    private Statement.SetSlot set(int node) {
        Slot slot = slot(words.next("a slot like a.0"));
        return new Statement.SetSlot(node, slot.label(), slot.index(), labelOrNull());
    }

    private Statement group(int node) {
        String group = newLabel("new-all");
        int count = (int) words.number("the number of objects", 1, ScenarioParser.MAX_GROUP_MEMBERS);
        labels.checkMembersAreFree(group, count);
        New each = allocation(node, group);
        return new Statement.NewAll(node, group, count, each.slots(), each.bytes());
    }

    private Statement sendAll(int node) {
        List<String> sent = new ArrayList<>();
        do {
            sent.add(labelOrGroup());
        } while (words.hasMoreThanOne());
        return new Statement.SendAll(node, List.copyOf(sent), node(' '));
    }

    private Statement setAll(int node) {
        List<Statement.SetSlot> writes = new ArrayList<>();
        do {
            writes.add(set(node));
        } while (!words.atEnd());
        return new Statement.SetAll(node, List.copyOf(writes));
    }

    private Statement dropAll(int node) {
        List<String> dropped = new ArrayList<>();
        do {
            dropped.add(labelOrGroup());
        } while (!words.atEnd());
        return new Statement.DropAll(node, List.copyOf(dropped));
    }

    private String labelOrGroup() {
        return labels.isGroup(words.peek()) ? words.next("a label") : label();
    }

    private Statement readBytes(int node) {
        String label = withScalars(label());
        int offset = offset();
        int length =
                (int) Numbers.parse("the length", words.nextBefore('=', "a length"), 1, NodeLimits.BYTES_PER_ACCESS);
        return new Statement.ReadBytes(
                node, label, offset, length, words.take('=') ? Optional.of(hex()) : Optional.empty());
    }

    private int offset() {
        return (int) words.number("the offset", 0, Limits.MAX_SCALAR_BYTES - 1);
    }

    private String hex() {
        String digits = words.next("bytes in hexadecimal");
        if (digits.length() % 2 != 0 || !digits.chars().allMatch(HexFormat::isHexDigit)) {
            throw new InputException("expected two hexadecimal digits for each byte, not " + Suggest.quote(digits));
        }
        return digits.toLowerCase(Locale.ROOT);
    }

    private New allocation(int node, String label) {
        Map<String, Integer> options = new HashMap<>();
        while (!words.atEnd()) {
            String key = Suggest.choose("option", words.nextBefore('=', "slots or bytes"), NEW_OPTIONS);
            if (!words.take('=')) {
                throw new InputException("'=' must follow '" + key + "', as in " + key + "=4");
            }
            int amount = key.equals("slots") ? (int) words.number("slots", 0, Limits.MAX_SLOTS) : scalarBytes();
            if (options.put(key, amount) != null) {
                throw new InputException("'" + key + "' is given twice");
            }
        }
        return new New(
                node,
                label,
                options.getOrDefault("slots", DEFAULT_SLOTS),
                options.getOrDefault("bytes", DEFAULT_BYTES));
    }

    private int scalarBytes() {
        String size = words.next("a size");
        String following = words.peek();
        if (!following.isEmpty() && !following.contains("=") && !following.equalsIgnoreCase("slots")) {
            size += " " + words.next("a unit");
        }
        long bytes = Sizes.parse(size);
        if (bytes > Limits.MAX_SCALAR_BYTES) {
            throw new InputException(
                    "bytes must be at most " + Sizes.format(Limits.MAX_SCALAR_BYTES) + ", not " + Suggest.quote(size));
        }
        return (int) bytes;
    }

    private Statement get(int node) {
        String word = words.peek();
        int dot = word.lastIndexOf('.');
        boolean whole = dot > 0 && word.indexOf('=', dot) < 0 && labels.contains(word.substring(0, dot));
        Slot slot = slot(words.nextBefore(whole ? ' ' : '=', "a slot like a.0"));
        boolean compares = words.take('=');
        String expected = compares ? labelOrNull() : null;
        return new Statement.Get(node, slot.label(), slot.index(), compares, expected, alias());
    }

    private Statement deref(int node) {
        String label = object(labelBeforeEquals()).label();
        boolean compares = words.take('=');
        return new Statement.Deref(node, label, compares, compares ? labelOrNull() : null);
    }

    private String labelBeforeEquals() {
        return words.nextBefore(labels.contains(words.peek()) ? ' ' : '=', "a label");
    }

    private Statement compareAndSet(int node) {
        String place = words.next("a label, or a slot like a.0");
        if (labels.contains(place) || place.lastIndexOf('.') <= 0) {
            return new Statement.Compare(node, withScalars(place), value(), valueBeforeEquals(), outcome());
        }
        Slot slot = slot(place);
        String expected = labelOrNull();
        String target = labelOrNull(labels.contains(words.peek()) ? ' ' : '=');
        return new Statement.CompareSlot(node, slot.label(), slot.index(), expected, target, outcome());
    }

    private Optional<Boolean> outcome() {
        return words.take('=')
                ? Optional.of(choice("outcome", List.of("true", "false")).equals("true"))
                : Optional.empty();
    }

    private OptionalLong expectedValue() {
        return words.take('=') ? OptionalLong.of(value()) : OptionalLong.empty();
    }

    private long valueBeforeEquals() {
        return Numbers.parse("a value", words.nextBefore('=', "a number"), Long.MIN_VALUE, Long.MAX_VALUE);
    }

    private Statement expectation() {
        return switch (choice("expectation", ScenarioParser.expectations())) {
            case "live" -> new Statement.ExpectState(State.LIVE, someLabels());
            case "freed" -> new Statement.ExpectState(State.FREED, someLabels());
            case "lost" -> new Statement.ExpectState(State.LOST, someLabels());
            case "objects" -> new Statement.ExpectObjects(words.number("the number of objects", 0, Long.MAX_VALUE));
            case "home" -> new Statement.ExpectHome(label(), node(' '));
            case "order" -> new Statement.ExpectOrder(someLabels());
            default -> {
                String word = choice("error", ScenarioParser.errorKinds());
                ErrorKind kind = ErrorKind.valueOf(word.toUpperCase(Locale.ROOT).replace('-', '_'));
                yield new Statement.ExpectError(kind, statement(false));
            }
        };
    }

    private String choice(String what, List<String> known) {
        return Suggest.choose(what, words.next("one of " + String.join(", ", known)), known);
    }

    private int node(char stop) {
        int node = (int) Numbers.parse("a node", words.nextBefore(stop, "a node"), 1, Limits.MAX_NODES);
        highestNode = Math.max(highestNode, node);
        return node;
    }

    private long value() {
        return words.number("a value", Long.MIN_VALUE, Long.MAX_VALUE);
    }

    private Slot slot(String word) {
        int dot = word.lastIndexOf('.');
        if (dot <= 0) {
            throw new InputException("expected a slot like a.0, not " + Suggest.quote(word));
        }
        New object = object(word.substring(0, dot));
        long index = Numbers.parse("a slot", word.substring(dot + 1), Long.MIN_VALUE, Long.MAX_VALUE);
        if (index < 0 || index >= object.slots()) {
            String range = object.slots() == 0 ? "it has none" : "its slots are 0 to " + (object.slots() - 1);
            throw new InputException(Suggest.quote(object.label()) + " has no slot " + index + "; " + range);
        }
        return new Slot(object.label(), (int) index);
    }

    private String withScalars(String label) {
        if (object(label).bytes() == 0) {
            throw new InputException(Suggest.quote(label) + " has bytes=0, so it has no scalar word");
        }
        return label;
    }

    private List<String> someLabels() {
        List<String> some = new ArrayList<>();
        do {
            some.add(label());
        } while (!words.atEnd());
        return List.copyOf(some);
    }

    private @Nullable String labelOrNull() {
        return labelOrNull(' ');
    }

    private @Nullable String labelOrNull(char stop) {
        String word = words.nextBefore(stop, "a label or null");
        return word.equalsIgnoreCase("null") && !labels.contains(word)
                ? null
                : object(word).label();
    }

    private String label() {
        return object(words.next("a label")).label();
    }

    private New object(String label) {
        return labels.object(label);
    }
}
