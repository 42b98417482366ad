package dev.backchain.cli.shell;

import dev.backchain.cluster.EnvironmentException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.function.Function;
import org.jline.reader.Candidate;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.DefaultParser;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jspecify.annotations.Nullable;

/** A terminal, with editing, history and completion. */
public final class TerminalLineSource implements LineSource {
    private final Terminal terminal;
    private final LineReader reader;
    private final Queue<String> pasted = new ArrayDeque<>();
    private @Nullable Thread interruptible;

    /** {@code completions} is given the words before the cursor's own. */
    public TerminalLineSource(Function<List<String>, List<String>> completions) {
        try {
            terminal = TerminalBuilder.builder()
                    .dumb(true)
                    .encoding(StandardCharsets.UTF_8)
                    .graphemeCluster(false)
                    .build();
        } catch (IOException e) {
            throw new EnvironmentException("cannot use the terminal: " + e.getMessage());
        }
        terminal.handle(Terminal.Signal.INT, signal -> interrupt());
        reader = LineReaderBuilder.builder()
                .terminal(terminal)
                .appName("backchain")
                .parser(new DefaultParser().quoteChars(new char[0]).escapeChars(new char[0]))
                .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                .option(LineReader.Option.INSERT_TAB, false)
                .option(LineReader.Option.HISTORY_IGNORE_SPACE, false)
                .completer((ignored, line, candidates) -> completions
                        .apply(line.words().subList(0, line.wordIndex()))
                        .forEach(word -> candidates.add(new Candidate(word))))
                .build();
        Path home = Path.of(System.getenv().getOrDefault("HOME", System.getProperty("user.home")));
        if (Files.isWritable(home)) {
            reader.setVariable(LineReader.HISTORY_FILE, home.resolve(".backchain_history"));
        }
    }

    @Override
    public @Nullable String readLine(String prompt) {
        try {
            // A paste arrives as one text of many lines.
            if (pasted.isEmpty()) {
                reader.readLine(prompt).lines().forEach(pasted::add);
            }
            return pasted.isEmpty() ? "" : pasted.remove();
        } catch (UserInterruptException e) {
            return CANCELLED_LINE;
        } catch (EndOfFileException e) {
            return null;
        }
    }

    @Override
    public boolean isInteractive() {
        return true;
    }

    @Override
    public void interruptibly(Runnable action) {
        setInterruptible(Thread.currentThread());
        try {
            action.run();
        } finally {
            setInterruptible(null);
            if (Thread.interrupted()) {
                pasted.clear();
            }
        }
    }

    @Override
    public void close() {
        try {
            terminal.close();
        } catch (IOException e) {
            throw new EnvironmentException("cannot restore the terminal: " + e.getMessage());
        }
    }

    private synchronized void setInterruptible(@Nullable Thread thread) {
        interruptible = thread;
    }

    private synchronized void interrupt() {
        if (interruptible != null) {
            interruptible.interrupt();
        }
    }
}
