package dev.backchain.workload.scenario;

import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.config.Vocabulary;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Parses scenarios: a whole file with {@link #parse}, or what a shell's user types with {@link #parseLine}. */
public final class ScenarioParser {
    private static final int MOST_COMMENT_CHARS = 4096;

    private final int nodes;
    private final Map<String, Statement.New> labels = new LinkedHashMap<>();
    private final Map<String, Header> headers = new LinkedHashMap<>();
    private final List<Scenario.NodeUse> nodeUses = new ArrayList<>();
    private int highestNode;
    private int openLevels;
    private boolean searched;
    private boolean pastHeader;
    private int lineNumber;
    private String commentAbove = "";
    private @Nullable String description;

    private ScenarioParser(int nodes) {
        this.nodes = nodes;
    }

    /** Reads and checks a file. */
    public static Scenario parse(Path file, Vocabulary vocabulary) {
        try (TextInput input = TextInput.open(file)) {
            return new ScenarioParser(Limits.MAX_NODES).readAll(input, vocabulary);
        }
    }

    /** Checks text that messages call {@code name}. */
    public static Scenario parse(String name, String text, Vocabulary vocabulary) {
        try (TextInput input = TextInput.of(name, text)) {
            return new ScenarioParser(Limits.MAX_NODES).readAll(input, vocabulary);
        }
    }

    /** A parser for lines typed at a running cluster of that many nodes. It refuses headers. */
    public static ScenarioParser interactive(int nodes) {
        return new ScenarioParser(nodes);
    }

    /**
     * Parses one more line; empty for a blank line or a comment. A refused line changes nothing, and its
     * {@link InputException} gives the cause alone.
     */
    public Optional<Line> parseLine(String typed) {
        if (typed.length() > Limits.MAX_LINE_BYTES) {
            throw new InputException(TextInput.LINE_TOO_LONG);
        }
        return Optional.ofNullable(accept(TextInput.clean(typed), null));
    }

    /** Frees the label of a {@code new} that failed, so that it can be typed again. */
    public void forget(String label) {
        labels.remove(label);
    }

    /** The labels so far, oldest first. */
    public Set<String> labels() {
        return Collections.unmodifiableSet(labels.keySet());
    }

    /** The words that start a statement. {@link Syntax} explains each. */
    public static List<String> keywords() {
        List<String> keywords = new ArrayList<>();
        for (Syntax syntax : Syntax.values()) {
            keywords.add(syntax.keyword());
        }
        return keywords;
    }

    /** The words that start a header line. */
    public static List<String> headers() {
        return Header.KEYWORDS;
    }

    /** The words that may follow {@code expect}. */
    public static List<String> expectations() {
        return List.of("live", "freed", "lost", "objects", "order", "error");
    }

    /** The words that may follow {@code expect error}. */
    public static List<String> errorKinds() {
        List<String> kinds = new ArrayList<>();
        for (Statement.ErrorKind kind : Statement.ErrorKind.values()) {
            kinds.add(kind.word());
        }
        return kinds;
    }

    private Scenario readAll(TextInput input, Vocabulary vocabulary) {
        List<Line> lines = new ArrayList<>();
        for (String text = input.readLine(); text != null; text = input.readLine()) {
            try {
                Line line = accept(text, vocabulary);
                if (line != null) {
                    lines.add(line);
                }
            } catch (InputException e) {
                throw input.error(String.valueOf(e.getMessage()));
            }
        }
        String opening = description == null ? commentAbove : description;
        return new Scenario(input.name(), opening, new ArrayList<>(headers.values()), lines, nodeUses);
    }

    /** Headers are read only if there is a vocabulary to check them by. */
    private @Nullable Line accept(String raw, @Nullable Vocabulary vocabulary) {
        int hash = raw.indexOf('#');
        String text = composed((hash < 0 ? raw : raw.substring(0, hash)).strip());
        String comment = hash < 0
                ? commentAbove
                : joined(commentAbove, raw.substring(hash + 1).strip());
        Words words = new Words(text);
        Statement statement = null;
        if (Header.KEYWORDS.contains(words.peek().toLowerCase(Locale.ROOT))) {
            addHeader(words, vocabulary);
        } else if (!words.atEnd()) {
            statement = addStatement(words);
        }
        lineNumber++;
        boolean onlyComment = hash >= 0 && text.isEmpty();
        if (description == null && !onlyComment && !(text.isEmpty() && commentAbove.isEmpty())) {
            description = commentAbove;
        }
        commentAbove = onlyComment ? comment : "";
        return statement == null ? null : new Line(lineNumber, text, comment, statement);
    }

    private static String joined(String above, String next) {
        return above.length() > MOST_COMMENT_CHARS ? above : above.isEmpty() ? next : (above + " " + next).strip();
    }

    /** An accented letter is the same label whether it was saved as one character or as two. */
    private static String composed(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) >= 0x300) {
                return Normalizer.normalize(text, Normalizer.Form.NFC);
            }
        }
        return text;
    }

    private void addHeader(Words words, @Nullable Vocabulary vocabulary) {
        String keyword = words.next("a header").toLowerCase(Locale.ROOT);
        if (vocabulary == null) {
            throw new InputException("'" + keyword + "' is a header; it cannot change a running cluster");
        }
        if (pastHeader) {
            throw new InputException("'" + keyword + "' is a header and must come before the first statement");
        }
        Header header = Header.parse(keyword, words, vocabulary);
        if (headers.putIfAbsent(header.identity(), header) != null) {
            throw new InputException("the header " + Suggest.quote(header.identity()) + " is repeated");
        }
    }

    private Statement addStatement(Words words) {
        StatementParser parser = new StatementParser(words, labels);
        Statement statement = parser.parse();
        if (parser.highestNode() > nodes) {
            throw new InputException(Scenario.noSuchNode(parser.highestNode(), nodes));
        }
        if (statement instanceof Statement.ExpectOrder && !searched) {
            throw new InputException("'expect order' needs an earlier 'search'");
        }
        if (statement instanceof Statement.Leave && openLevels == 0) {
            throw new InputException("this 'leave' has no 'enter'");
        }
        remember(statement);
        if (parser.highestNode() > highestNode) {
            highestNode = parser.highestNode();
            nodeUses.add(new Scenario.NodeUse(lineNumber + 1, highestNode));
        }
        return statement;
    }

    private void remember(Statement statement) {
        Statement acting = statement instanceof Statement.ExpectError expected
                ? expected.statement()
                : statement instanceof Statement.Attempt attempt ? attempt.statement() : statement;
        if (acting instanceof Statement.New object) {
            labels.put(object.label(), object);
        }
        openLevels += statement instanceof Statement.Enter ? 1 : statement instanceof Statement.Leave ? -1 : 0;
        searched |= acting instanceof Statement.Search;
        pastHeader = true;
    }
}
