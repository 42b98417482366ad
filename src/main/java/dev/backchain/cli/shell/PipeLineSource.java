package dev.backchain.cli.shell;

import dev.backchain.cluster.EnvironmentException;
import dev.backchain.config.Limits;
import dev.backchain.text.TextInput;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * Reads lines from a pipe, and echoes them so that the output looks like a session. It does not use {@link TextInput},
 * which reads ahead to detect the encoding: the program that writes to the pipe may be waiting for an answer first.
 */
public final class PipeLineSource implements LineSource {
    private final BufferedReader in;
    private final PrintWriter out;
    private boolean afterCarriageReturn;

    public PipeLineSource(InputStream in, PrintWriter out) {
        this.in = new BufferedReader(new InputStreamReader(in, StandardCharsets.UTF_8));
        this.out = out;
    }

    /** Of a line that is too long, only enough is kept for the shell to refuse it. */
    @Override
    public @Nullable String readLine(String prompt) {
        int next = read();
        if (afterCarriageReturn && next == '\n') {
            next = read();
        }
        if (next < 0) {
            return null;
        }
        StringBuilder line = new StringBuilder();
        for (; next >= 0 && next != '\n' && next != '\r'; next = read()) {
            if (line.length() <= Limits.MAX_LINE_BYTES) {
                line.append((char) next);
            }
        }
        afterCarriageReturn = next == '\r';
        String text = line.toString();
        if (!text.isBlank() && text.length() <= Limits.MAX_LINE_BYTES) {
            out.println(prompt + TextInput.clean(text).replaceAll("\\p{Cntrl}", "?"));
        }
        return text;
    }

    @Override
    public boolean isInteractive() {
        return false;
    }

    private int read() {
        try {
            return in.read();
        } catch (IOException e) {
            throw new EnvironmentException("cannot read standard input: " + e.getMessage());
        }
    }
}
