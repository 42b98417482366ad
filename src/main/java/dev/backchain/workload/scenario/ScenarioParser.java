package dev.backchain.workload.scenario;

import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.config.Vocabulary;
import dev.backchain.text.ParameterValues;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Parses scenarios: a whole file with {@link #parse}, or what a shell's user types with {@link #parseTyped}. */
public final class ScenarioParser {
    private static final int MAX_COMMENT_CHARS = 4096;

    /** The limit for all groups together. Each member gets a label, and so costs about as much as a statement. */
    static final int MAX_GROUP_MEMBERS = Loops.MAX_STATEMENTS;

    private final int nodes;
    private final DeclaredLabels labels = new DeclaredLabels();
    private long groupMembers;
    private final Map<String, Header> headers = new LinkedHashMap<>();
    private final List<Scenario.NodeUse> nodeUses = new ArrayList<>();
    private final Loops loops = new Loops(this::constant);
    private final ParameterValues parameters;

    /** The value of {@code {nodes}}; 0 while that is unknown. */
    private final int clusterSize;

    /** It has met {@code {nodes}} without knowing it, and from there on only collects the lines. */
    private boolean needsClusterSize;

    private final List<WrittenLine> written = new ArrayList<>();
    private int highestNode;
    private int openLevels;
    private boolean searched;
    private boolean pastHeader;
    private int lineNumber;
    private int errorLine;
    private String commentAbove = "";
    private @Nullable String description;

    private ScenarioParser(int nodes, int clusterSize, ParameterValues parameters) {
        this.nodes = nodes;
        this.clusterSize = clusterSize;
        this.parameters = parameters;
    }

    /** Reads and checks a file. */
    public static Scenario parse(Path file, Vocabulary vocabulary) {
        return parse(TextInput.open(file), vocabulary, ParameterValues.none());
    }

    /** Reads and checks a string. Error messages call it {@code name}. */
    public static Scenario parse(String name, String text, Vocabulary vocabulary) {
        return parse(TextInput.of(name, text), vocabulary, ParameterValues.none());
    }

    /** Reads and checks a text whose loops may use these parameters, and closes it. */
    public static Scenario parse(TextInput input, Vocabulary vocabulary, ParameterValues parameters) {
        try (input) {
            return new ScenarioParser(Limits.MAX_NODES, 0, parameters).readAll(input, vocabulary);
        }
    }

    /** A parser for lines typed at a running cluster of that many nodes. It refuses headers. */
    public static ScenarioParser interactive(int nodes) {
        return new ScenarioParser(nodes, nodes, ParameterValues.none());
    }

    /** Parses one more line that is no part of a loop, as {@link #parseTyped} does; empty if it is no statement. */
    public Optional<Line> parseLine(String typed) {
        return parseTyped(lineNumber + 1, typed).stream().findFirst();
    }

    /**
     * Parses one more line, and returns the statements to play now. A comment or a line inside a loop gives none, and
     * the {@code end} of a loop gives all of the loop's. A refused line or loop changes nothing. Its
     * {@link InputException} has no file or line in the message.
     */
    public List<Line> parseTyped(int number, String typed) {
        errorLine = number;
        if (typed.length() > Limits.MAX_LINE_BYTES) {
            throw new InputException(TextInput.LINE_TOO_LONG);
        }
        List<Line> lines = new ArrayList<>();
        int labelsBefore = labels.all().size();
        int levelsBefore = openLevels;
        boolean searchedBefore = searched;
        try {
            accept(number, TextInput.clean(typed), null, lines);
            return lines;
        } catch (InputException e) {
            if (!lines.isEmpty()) {
                labels.all().stream().skip(labelsBefore).toList().forEach(labels::remove);
                openLevels = levelsBefore;
                searched = searchedBefore;
            }
            throw e;
        } finally {
            written.clear();
            if (!inLoop()) {
                loops.clear();
            }
        }
    }

    /** The line that the last error is about. For an error found at the end of a loop, that is an earlier line. */
    public int errorLine() {
        return errorLine;
    }

    /** Whether a {@code repeat} still waits for its {@code end}. */
    public boolean inLoop() {
        return loops.depth() > 0;
    }

    /** Call at the end of the input. If a loop is still open, it is forgotten and an error is thrown. */
    public void endOfInput() {
        if (inLoop()) {
            errorLine = loops.line();
            loops.clear();
            throw new InputException("this 'repeat' has no 'end'");
        }
    }

    /** Frees the label of a statement that failed, so that it can be typed again. */
    public void forget(String label) {
        labels.remove(label);
    }

    /** The labels so far, oldest first. */
    public Set<String> labels() {
        return labels.all();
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
        return List.of("live", "freed", "lost", "home", "objects", "order", "error");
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
        for (boolean more = true; more; ) {
            String text = input.readLine();
            more = text != null;
            try {
                if (text == null && !needsClusterSize) {
                    endOfInput();
                } else if (text != null) {
                    accept(lineNumber + 1, text, vocabulary, lines);
                }
            } catch (InputException e) {
                throw new InputException(input.name(), errorLine, String.valueOf(e.getMessage()));
            }
        }
        String opening = description == null ? commentAbove : description;
        Scenario.Source source =
                new Scenario.Source(input.name(), opening, List.copyOf(headers.values()), List.copyOf(written));
        return needsClusterSize
                ? new Scenario(source, size -> new ScenarioParser(Limits.MAX_NODES, size, parameters).unroll(source))
                : new Scenario(source, lines, nodeUses);
    }

    private Scenario unroll(Scenario.Source source) {
        List<Line> lines = new ArrayList<>();
        try {
            for (WrittenLine line : source.written()) {
                errorLine = line.number();
                addWritten(line, new WordCursor(line.text()), lines);
            }
            endOfInput();
        } catch (InputException e) {
            throw new InputException(source.file(), errorLine, String.valueOf(e.getMessage()));
        }
        return new Scenario(source, lines, nodeUses);
    }

    private Optional<String> constant(String name) {
        if (!name.equals("nodes")) {
            return parameters.text(name);
        }
        needsClusterSize |= clusterSize == 0;
        return Optional.of(Integer.toString(clusterSize));
    }

    /** A null vocabulary means that header lines are refused. */
    private void accept(int number, String raw, @Nullable Vocabulary vocabulary, List<Line> lines) {
        errorLine = number;
        int hash = raw.indexOf('#');
        String text = normalizeAccents((hash < 0 ? raw : raw.substring(0, hash)).strip());
        String comment = hash < 0
                ? commentAbove
                : joinComments(commentAbove, raw.substring(hash + 1).strip());
        WordCursor words = new WordCursor(text);
        if (Header.KEYWORDS.contains(words.peek().toLowerCase(Locale.ROOT))) {
            addHeader(words, vocabulary);
        } else if (!words.atEnd()) {
            WrittenLine line = new WrittenLine(number, text, comment);
            if (!needsClusterSize) {
                addWritten(line, words, lines);
            }
            written.add(line);
            pastHeader = true;
        }
        lineNumber = number;
        boolean onlyComment = hash >= 0 && text.isEmpty();
        if (description == null && !onlyComment && !(text.isEmpty() && commentAbove.isEmpty())) {
            description = commentAbove;
        }
        commentAbove = onlyComment ? comment : "";
    }

    private void addWritten(WrittenLine line, WordCursor words, List<Line> lines) {
        String keyword = words.next("a statement");
        if (keyword.equalsIgnoreCase(Syntax.REPEAT.keyword())) {
            loops.begin(line.number(), words);
        } else if (keyword.equalsIgnoreCase(Syntax.END.keyword())) {
            words.end();
            if (!inLoop()) {
                throw new InputException("this 'end' has no 'repeat'");
            }
            errorLine = loops.line();
            loops.end((each, text, round) -> lines.add(addUnrolled(each, text, round)));
        } else if (inLoop()) {
            loops.add(line);
        } else {
            lines.add(addStatement(line, line.text(), ""));
        }
    }

    private Line addUnrolled(WrittenLine line, String text, String round) {
        errorLine = line.number();
        try {
            return addStatement(line, text, round);
        } catch (InputException e) {
            throw new InputException(Loops.explain(String.valueOf(e.getMessage()), round));
        }
    }

    private static String joinComments(String above, String next) {
        return above.length() > MAX_COMMENT_CHARS ? above : above.isEmpty() ? next : (above + " " + next).strip();
    }

    /** An accented letter is the same label whether it was saved as one character or as two. */
    private static String normalizeAccents(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) >= 0x300) {
                return Normalizer.normalize(text, Normalizer.Form.NFC);
            }
        }
        return text;
    }

    private void addHeader(WordCursor words, @Nullable Vocabulary vocabulary) {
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

    private Line addStatement(WrittenLine source, String text, String round) {
        StatementParser parser = new StatementParser(new WordCursor(text), labels);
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
        Line line = new Line(source.number(), text, source.comment(), round, statement);
        if (parser.highestNode() > highestNode) {
            highestNode = parser.highestNode();
            nodeUses.add(new Scenario.NodeUse(line, highestNode));
        }
        return line;
    }

    private void remember(Statement statement) {
        Statement acting = statement instanceof Statement.ExpectError expected
                ? expected.statement()
                : statement instanceof Statement.Attempt attempt ? attempt.statement() : statement;
        if (acting instanceof Statement.NewAll group) {
            if (groupMembers + group.count() > MAX_GROUP_MEMBERS) {
                throw new InputException("the groups have more than the limit of " + MAX_GROUP_MEMBERS + " objects");
            }
            groupMembers += group.count();
        }
        labels.add(acting);
        openLevels += statement instanceof Statement.Enter ? 1 : statement instanceof Statement.Leave ? -1 : 0;
        searched |= acting instanceof Statement.Search;
    }
}
