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
 * Lines from a pipe, echoed so that the output reads like a session. It reads no further than a line's end, as {@link
 * TextInput} would to tell the encoding: a program at the other end may be waiting for the answer.
 */
public final class PipeKeyboard implements Keyboard {
    private final BufferedReader in;
    private final PrintWriter out;
    private boolean afterCarriageReturn;

    public PipeKeyboard(InputStream in, PrintWriter out) {
        this.in = new BufferedReader(new InputStreamReader(in, StandardCharsets.UTF_8));
        this.out = out;
    }

    /** Of a line past the limit, only enough is kept for it to be refused. */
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
    public boolean isPerson() {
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
