package dev.backchain.cli;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.function.Supplier;

/** Redirects what a program prints to standard output, where it would spoil JSON and CSV. */
final class ProgramOutput {
    private ProgramOutput() {}

    static <T> T sendTo(PrintWriter writer, Supplier<T> action) {
        // The print stream flushes after each call, so no character is cut in two.
        return redirect(
                new ByteArrayOutputStream() {
                    @Override
                    public synchronized void flush() {
                        writer.print(toString(StandardCharsets.UTF_8));
                        writer.flush();
                        reset();
                    }
                },
                action);
    }

    /** For very many runs. */
    static <T> T discard(Supplier<T> action) {
        return redirect(OutputStream.nullOutputStream(), action);
    }

    private static <T> T redirect(OutputStream sink, Supplier<T> action) {
        PrintStream before = System.out;
        System.setOut(new PrintStream(sink, true, StandardCharsets.UTF_8));
        try {
            return action.get();
        } finally {
            System.setOut(before);
        }
    }
}
