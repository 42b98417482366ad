package dev.backchain.cli;

import java.io.Console;
import java.io.IOException;
import java.io.PrintWriter;
import java.lang.ProcessBuilder.Redirect;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** A progress bar for work that has gone on for a while. It is erased at the end, and is shown only on a terminal. */
final class ProgressLine {
    private static final long SHOW_AFTER_NANOS = 700_000_000;
    private static final int WIDTH = 78;
    private static final int UPDATE_MILLIS = 200;

    private final PrintWriter err;
    private final long startNanos = System.nanoTime();
    private @Nullable Boolean onTerminal;
    private @Nullable ProgressBar bar;

    ProgressLine(PrintWriter err) {
        this.err = err;
    }

    /** Before Java 22 there is a console only on a terminal; since then, the console says whether it is one. */
    @SuppressWarnings("SystemConsoleNull")
    static boolean isTerminal() {
        Object console = System.console();
        try {
            return console != null
                    && (boolean) Console.class.getMethod("isTerminal").invoke(console);
        } catch (ReflectiveOperationException e) {
            return true;
        }
    }

    /** {@link Console} covers only standard input and output, so a shell must be asked about standard error. */
    private static boolean errIsTerminal() {
        try {
            return new ProcessBuilder("sh", "-c", "test -t 2")
                            .redirectError(Redirect.INHERIT)
                            .start()
                            .onExit()
                            .join()
                            .exitValue()
                    == 0;
        } catch (IOException noShell) {
            return true;
        }
    }

    synchronized void show(String task, long done, long total) {
        if (System.nanoTime() - startNanos < SHOW_AFTER_NANOS) {
            return;
        }
        if (onTerminal == null) {
            onTerminal = isTerminal() && errIsTerminal();
        }
        if (bar != null && !bar.getTaskName().equals(task)) {
            clear();
        }
        if (bar == null && onTerminal) {
            bar = new ProgressBarBuilder()
                    .setTaskName(task)
                    .setInitialMax(total == 0 ? -1 : total)
                    .setStyle(ProgressBarStyle.ASCII)
                    .setUpdateIntervalMillis(UPDATE_MILLIS)
                    .setConsumer(new DelegatingProgressBarConsumer(this::draw, WIDTH))
                    .build();
        }
        if (bar != null) {
            bar.stepTo(done);
        }
    }

    synchronized void clear() {
        if (bar != null) {
            bar.close();
            bar = null;
            draw(" ".repeat(WIDTH) + "\r");
        }
    }

    private void draw(String line) {
        err.print("\r" + line);
        err.flush();
    }
}
