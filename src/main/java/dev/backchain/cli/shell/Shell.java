package dev.backchain.cli.shell;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.OperationException;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.Run;
import dev.backchain.workload.run.Workload;
import dev.backchain.workload.scenario.Line;
import dev.backchain.workload.scenario.Player;
import dev.backchain.workload.scenario.ScenarioParser;
import dev.backchain.workload.scenario.Statement;
import dev.backchain.workload.scenario.StatementFailure;
import dev.backchain.workload.scenario.Syntax;
import java.io.PrintWriter;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One session. Its cluster starts with the first statement, so that header lines can come before, as in a file. */
public final class Shell implements Workload {
    private static final int FAILED = 1;
    private static final int BAD_INPUT = 2;
    private static final String FORCE = "--force";
    private static final List<Class<?>> OPERATIONS = List.of(
            Statement.New.class,
            Statement.Send.class,
            Statement.SetSlot.class,
            Statement.Get.class,
            Statement.Write.class,
            Statement.Read.class,
            Statement.Size.class,
            Statement.Compare.class,
            Statement.CompareSlot.class,
            Statement.Add.class,
            Statement.Bind.class,
            Statement.Unbind.class,
            Statement.Lookup.class);

    private final TypedHeader typedHeader;
    private final PrintWriter out;
    private final PrintWriter err;
    private final Transcript transcript = new Transcript();
    private final LineSource input;
    private final List<String> unplayed = new ArrayList<>();
    private ScenarioParser parser;
    private @Nullable Typed first;
    private @Nullable Player player;
    private int lineNumber;
    private int worstStatus;
    private int errorCount;
    private boolean stopped;

    /** One statement, or a whole loop. */
    private record Typed(List<String> texts, List<Line> lines) {}

    /** {@code flags} is given a function that applies the typed header, and returns the final configuration. */
    public Shell(
            Function<UnaryOperator<ClusterConfig>, ClusterConfig> flags,
            Function<Shell, LineSource> newInput,
            PrintWriter out,
            PrintWriter err) {
        this.typedHeader = new TypedHeader(flags);
        this.out = out;
        this.err = err;
        this.parser = ScenarioParser.interactive(typedHeader.config().size());
        this.input = newInput.apply(this);
    }

    public LineSource input() {
        return input;
    }

    public ClusterConfig config() {
        return typedHeader.config();
    }

    /** The words that may follow these. */
    public List<String> completions(List<String> words) {
        return new Completions(parser.labels(), config().size()).after(words);
    }

    /** Reads up to the first statement. Returns false if the session ends without one. */
    public boolean awaitStatement() {
        first = next();
        return first != null;
    }

    /** The worst status of any line. In an interactive session it is 0, because the user has seen the errors. */
    public int exitStatus() {
        return input.isInteractive() ? 0 : worstStatus;
    }

    @Override
    public ResolvedConfig plan(ClusterConfig config) {
        return ResolvedConfig.of(config);
    }

    @Override
    public void play(Cluster cluster, Run run) {
        Player playing = new Player(cluster, run.narrator());
        player = playing;
        for (Typed typed = first; typed != null; typed = next()) {
            play(typed, playing, run.narrator());
        }
        try {
            playing.finish();
        } catch (StatementFailure failure) {
            reportError(FAILED, lineNumber, String.valueOf(failure.getMessage()));
        }
    }

    @Override
    public String label(long id) {
        return player == null ? Workload.super.label(id) : player.label(id);
    }

    /** Returns the next statement or loop, or null at the end. Commands and header lines are handled on the way. */
    private @Nullable Typed next() {
        for (String raw = readLine(); raw != null; raw = readLine()) {
            lineNumber++;
            try {
                if (raw.length() > Limits.MAX_LINE_BYTES) {
                    throw new InputException(TextInput.LINE_TOO_LONG);
                }
                if (raw.equals(LineSource.CANCELLED_LINE)) {
                    abandonLoop();
                    continue;
                }
                String text = TextInput.clean(raw).strip();
                String[] words = text.split(" +", 2);
                String word = words[0].toLowerCase(Locale.ROOT);
                if (word.equals("quit") || word.equals("exit")) {
                    break;
                }
                Typed typed = command(word, words.length > 1 ? words[1] : "", text) ? null : parse(word, text);
                if (typed != null) {
                    return typed;
                }
            } catch (InputException | InvalidPathException e) {
                reportError(BAD_INPUT, lineNumber, String.valueOf(e.getMessage()));
            }
        }
        abandonLoop();
        return null;
    }

    private @Nullable String readLine() {
        return input.readLine(parser.inLoop() ? LineSource.PROMPT_IN_LOOP : LineSource.PROMPT);
    }

    private void abandonLoop() {
        try {
            parser.endOfInput();
        } catch (InputException e) {
            refused(e);
        }
    }

    private void refused(InputException e) {
        if (!parser.inLoop()) {
            unplayed.clear();
        }
        reportError(BAD_INPUT, parser.errorLine(), String.valueOf(e.getMessage()));
    }

    private boolean command(String word, String rest, String text) {
        if (word.equals("help") || word.equals("?")) {
            out.println(Help.on(rest));
        } else if (word.equals("save")) {
            save(rest);
        } else if (player == null
                && !parser.inLoop()
                && ScenarioParser.headers().contains(word)) {
            if (!typedHeader.add(text)) {
                err.println("warning: this header line is overruled by a flag, or by the running cluster");
            }
            parser = ScenarioParser.interactive(config().size());
        } else {
            return false;
        }
        return true;
    }

    private @Nullable Typed parse(String word, String text) {
        Optional<String> meant = Suggest.nearest(word, Help.COMMANDS);
        if (meant.isPresent()
                && Syntax.adviceOn(word).isEmpty()
                && Suggest.nearest(word, ScenarioParser.keywords()).isEmpty()
                && !ScenarioParser.headers().contains(word)) {
            throw new InputException(Suggest.unknown("command", word, Help.COMMANDS));
        }
        if (player == null && !text.isEmpty() && !text.startsWith("#")) {
            // Check the header now, while lines that contradict each other can still be corrected.
            plan(config());
        }
        List<Line> lines;
        try {
            lines = parser.parseTyped(lineNumber, text);
        } catch (InputException e) {
            refused(e);
            return null;
        }
        if (!text.isEmpty()) {
            unplayed.add(text);
        }
        if (parser.inLoop()) {
            return null;
        }
        Typed typed = new Typed(List.copyOf(unplayed), lines);
        unplayed.clear();
        if (lines.isEmpty()) {
            typed.texts().forEach(transcript::add);
        }
        return lines.isEmpty() ? null : typed;
    }

    private void save(String argument) {
        boolean force = argument.equals(FORCE) || argument.startsWith(FORCE + " ");
        String name = argument.substring(force ? FORCE.length() : 0)
                .replaceFirst(" +#.*", "")
                .strip()
                .replaceFirst("^([\"'])(.*)\\1$", "$2");
        if (name.isEmpty() || name.startsWith("-") || name.endsWith(" " + FORCE)) {
            throw new InputException("write 'save FILE', or 'save --force FILE' to replace it");
        }
        Path file = Path.of(name.startsWith("~/") ? System.getProperty("user.home") + name.substring(1) : name);
        transcript.save(file, config(), force).forEach(warning -> err.println("warning: " + warning));
        out.println("wrote " + file);
    }

    /**
     * A loop stops at a failure that would stop a scenario. The transcript then gets the statements that were played.
     */
    private void play(Typed typed, Player playing, Narrator narrator) {
        int start = transcript.size();
        int errorsBefore = errorCount;
        stopped = false;
        boolean playedAll = true;
        for (Line line : typed.lines()) {
            if (!stopped) {
                play(line, playing, narrator);
            } else {
                playedAll = false;
                forgetLabelOf(unwrap(line.statement()));
            }
        }
        if (!playedAll) {
            err.println("the rest of the loop is left out");
        } else if (errorCount == errorsBefore) {
            transcript.replaceFrom(start, typed.texts());
        }
    }

    private void play(Line line, Player playing, Narrator narrator) {
        narrator.statement(line.number(), line.text());
        Runnable action = () -> {
            try {
                playing.play(line.statement());
                transcript.add(line.text());
            } catch (RuntimeException e) {
                stopped = !(e instanceof StatementFailure it && it.isExpectation());
                failed(line, e);
            }
            stopped |= Thread.currentThread().isInterrupted();
        };
        Statement unwrapped = unwrap(line.statement());
        if (isOperation(unwrapped)
                || unwrapped instanceof Statement.Wait
                || unwrapped instanceof Statement.Settle
                || unwrapped instanceof Statement.Search) {
            input.interruptibly(action);
        } else {
            // The other statements are quick, and interrupting a fault halfway would leave the nodes inconsistent.
            action.run();
        }
    }

    private void forgetLabelOf(Statement unplayable) {
        String label = unplayable.defines();
        if (label != null) {
            parser.forget(label);
        }
    }

    private static Statement unwrap(Statement statement) {
        return statement instanceof Statement.Attempt attempt
                ? unwrap(attempt.statement())
                : statement instanceof Statement.ExpectError expected ? unwrap(expected.statement()) : statement;
    }

    private static boolean isOperation(Statement statement) {
        return OPERATIONS.contains(statement.getClass());
    }

    private void failed(Line line, RuntimeException failure) {
        String why = Objects.requireNonNullElse(failure.getMessage(), failure.toString());
        if (Thread.currentThread().isInterrupted()) {
            if (isOperation(unwrap(line.statement()))) {
                why = "interrupted; the operation goes on, as after 'start'";
                transcript.addPossiblyEffective("start", line);
            } else {
                why = "interrupted";
                transcript.addWithoutEffect(line, why);
            }
        } else if (failure instanceof StatementFailure it && it.isExpectation()) {
            transcript.addFalseExpectation(line, why);
        } else if (line.statement().defines() != null) {
            forgetLabelOf(line.statement());
            transcript.addWithoutEffect(line, why);
        } else if (failure.getCause() instanceof OperationException) {
            transcript.addPossiblyEffective("try", line);
        } else {
            transcript.addWithoutEffect(line, why);
        }
        reportError(FAILED, line.number(), line.explain(why));
    }

    private void reportError(int status, int line, String why) {
        errorCount++;
        worstStatus = Math.max(worstStatus, status);
        err.println(input.isInteractive() ? why : "stdin:" + line + ": " + why);
    }
}
