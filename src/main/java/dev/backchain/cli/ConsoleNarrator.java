package dev.backchain.cli;

import dev.backchain.view.result.TextNarrator;
import java.io.PrintWriter;

/** Prints a run as it happens. If quiet, as under {@code --json}, it prints nothing to standard output. */
final class ConsoleNarrator implements TextNarrator {
    private static final int NUMBER_WIDTH = 4;

    private final PrintWriter out;
    private final PrintWriter err;
    private final boolean quiet;
    private final ProgressLine progress;
    private boolean printedSincePause;

    ConsoleNarrator(PrintWriter out, PrintWriter err, boolean quiet) {
        this.out = out;
        this.err = err;
        this.quiet = quiet;
        this.progress = new ProgressLine(err);
    }

    @Override
    public void statement(int line, String text) {
        String number = Integer.toString(line);
        print(" ".repeat(Math.max(0, NUMBER_WIDTH - number.length())) + number + "  " + text);
    }

    @Override
    public void say(String text) {
        print(" ".repeat(NUMBER_WIDTH + 4) + text);
    }

    @Override
    public void warn(String text) {
        progress.clear();
        err.println(text);
    }

    @Override
    public void progress(String task, long done, long total) {
        progress.show(task, done, total);
    }

    @Override
    public void pause() {
        progress.clear();
        if (printedSincePause) {
            out.println();
            printedSincePause = false;
        }
    }

    private void print(String line) {
        if (!quiet) {
            out.println(line);
            printedSincePause = true;
        }
    }
}
