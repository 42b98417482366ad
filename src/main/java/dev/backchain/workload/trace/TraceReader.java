package dev.backchain.workload.trace;

import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import java.nio.charset.StandardCharsets;

/**
 * Streams a GarCoSim trace to a {@link TraceListener}. It checks syntax and limits, and leaves the meaning to the
 * listener. A plain line is parsed in place, with no allocation. Any other line is first cleaned by {@link TextInput},
 * and then parsed by the same code.
 */
public final class TraceReader {
    /** Small enough to be scanned while it is still in the processor's cache. */
    private static final int BLOCK_BYTES = 1 << 16;

    private static final int CAPACITY_BYTES = Limits.MAX_LINE_BYTES + 2;
    private static final long NO_LIMIT = Long.MAX_VALUE;

    private final TextInput input;
    private final TraceListener listener;
    private final TraceFields fields = new TraceFields();
    private final byte[] buffer = new byte[CAPACITY_BYTES + 2 * Long.BYTES];
    private long line;

    private TraceReader(TextInput input, TraceListener listener) {
        this.input = input;
        this.listener = listener;
    }

    /** Reads all of an input, which it leaves open, and returns how many lines it has. */
    public static long read(TextInput input, TraceListener listener) {
        return new TraceReader(input, listener).readAll();
    }

    private long readAll() {
        int filled = 0;
        while (true) {
            if (filled == CAPACITY_BYTES) {
                throw tooLong();
            }
            int count = input.read(buffer, filled, Math.min(BLOCK_BYTES, CAPACITY_BYTES - filled));
            if (count < 0) {
                buffer[filled] = '\n';
                readLines(filled);
                listener.progress(input.bytesRead(), input.sizeBytes());
                return line;
            }
            int end = endOfWholeLines(Math.max(0, filled - 1), filled + count);
            filled += count;
            if (end > 0) {
                readLines(end);
                filled -= end;
                System.arraycopy(buffer, end, buffer, 0, filled);
                listener.progress(input.bytesRead(), input.sizeBytes());
            }
        }
    }

    private InputException tooLong() {
        input.decode(buffer, 0, BLOCK_BYTES, line + 1); // This throws a better error if the file is binary.
        return new InputException(input.name(), line + 1, TextInput.LINE_TOO_LONG);
    }

    /** A CR at the very end is left for the next block, which may start with its LF. */
    private int endOfWholeLines(int from, int to) {
        for (int at = to - 1; at >= from; at--) {
            if (buffer[at] == '\n' || (buffer[at] == '\r' && at < to - 1)) {
                return at + 1;
            }
        }
        return 0;
    }

    private void readLines(int end) {
        byte[] bytes = buffer;
        int at = 0;
        while (at < end) {
            line++;
            int kind = bytes[at];
            boolean skipped = (kind == 'r' || kind == 's' || kind == 'x') && bytes[at + 1] == ' ';
            at = skipped ? endOfLine(at) : readLine(at);
            at += bytes[at] == '\r' && bytes[at + 1] == '\n' ? 2 : 1;
        }
    }

    private int endOfLine(int from) {
        byte[] bytes = buffer;
        for (int at = from; ; at++) {
            // LF and CR are both at most '\r', so one comparison skips nearly every other byte.
            while ((bytes[at] & 0xff) > '\r') {
                at++;
            }
            if (bytes[at] == '\n' || bytes[at] == '\r') {
                return at;
            }
            if (bytes[at] != '\t') {
                input.decode(bytes, at, at + 1, line); // This throws for a byte that no text file has.
            }
        }
    }

    private int readLine(int start) {
        int kind = buffer[start];
        if (kind == '\n' || kind == '\r' || kind == '%') {
            return endOfLine(start);
        }
        boolean plain = isKind(kind) && (buffer[start + 1] == ' ' || buffer[start + 1] == '\t');
        int end = plain ? fields.scan(buffer, start + 2) : TraceFields.NOT_PLAIN;
        if (end == TraceFields.NOT_PLAIN) {
            end = endOfLine(start);
            readUnusual(input.decode(buffer, start, end, line));
            return end;
        }
        deliver(kind);
        return buffer[end] == '%' ? endOfLine(end) : end;
    }

    private static boolean isKind(int kind) {
        return kind == '+' || kind == '-' || kind == 'a' || kind == 'w' || kind == 'c' || hasNoEffect(kind);
    }

    private static boolean hasNoEffect(int kind) {
        return kind == 'r' || kind == 's' || kind == 'x';
    }

    private void readUnusual(String decoded) {
        int comment = decoded.indexOf('%');
        String text = (comment < 0 ? decoded : decoded.substring(0, comment)).strip();
        if (text.isEmpty()) {
            return;
        }
        char kind = Character.toLowerCase(text.charAt(0));
        boolean alone =
                text.length() == 1 || text.charAt(1) == ' ' || (text.length() > 2 && Character.isDigit(text.charAt(2)));
        if (!isKind(kind) || !alone) {
            throw error("a trace line starts with one of a + - w c r s x, not " + Suggest.quote(text.split(" ", 2)[0]));
        }
        if (hasNoEffect(kind)) {
            return;
        }
        if (fields.scan((text + "\n").getBytes(StandardCharsets.UTF_8), 1) == TraceFields.NOT_PLAIN) {
            throw error(String.valueOf(TraceFields.notAField(text.substring(1)).getMessage()));
        }
        deliver(kind);
    }

    private void deliver(int kind) {
        switch (kind) {
            case '+', '-' -> deliverRoot(kind == '+', field('T', 0, NO_LIMIT), field('O', 0, NO_LIMIT));
            case 'a' ->
                listener.allocate(
                        line,
                        field('T', 0, NO_LIMIT),
                        field('O', 1, NO_LIMIT),
                        (int) field('S', 0, Limits.MAX_SCALAR_BYTES),
                        (int) field('N', 0, Limits.MAX_SLOTS));
            case 'w' ->
                listener.store(
                        line,
                        field('T', 0, NO_LIMIT),
                        field('P', 1, NO_LIMIT),
                        (int) field('#', 0, Limits.MAX_SLOTS - 1),
                        field('O', 0, NO_LIMIT));
            case 'c' ->
                listener.storeGlobal(
                        line,
                        field('T', 0, NO_LIMIT),
                        field('C', 0, NO_LIMIT),
                        field(fields.has('F') ? 'F' : 'I', 0, NO_LIMIT),
                        field('O', 0, NO_LIMIT));
            default -> {}
        }
    }

    /** A null root keeps nothing alive, so it is not passed on. */
    private void deliverRoot(boolean added, long thread, long object) {
        if (object != 0 && added) {
            listener.addRoot(line, thread, object);
        } else if (object != 0) {
            listener.removeRoot(line, thread, object);
        }
    }

    private long field(char letter, long min, long max) {
        try {
            return fields.get(letter, min, max);
        } catch (InputException e) {
            throw error(String.valueOf(e.getMessage()));
        }
    }

    private InputException error(String cause) {
        return new InputException(input.name(), line, cause);
    }
}
