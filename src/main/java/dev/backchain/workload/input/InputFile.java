package dev.backchain.workload.input;

import dev.backchain.config.InputException;
import dev.backchain.text.ByteInput;
import dev.backchain.text.TextInput;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/**
 * A file or a pipe whose kind has been detected from its first bytes. A file can be read many times, a pipe only once.
 */
public final class InputFile {
    private static final int HEAD_BYTES = 1 << 17;

    private final String name;
    private final byte[] head;
    private final boolean isWholeFile;
    private final InputKind kind;
    private final Supplier<TextInput> text;

    private InputFile(String name, byte[] head, boolean isWholeFile, Supplier<TextInput> text) {
        this.name = name;
        this.head = head;
        this.isWholeFile = isWholeFile;
        this.text = text;
        kind = FileSignatures.kindOf(name, head, isWholeFile);
    }

    /** Text that is in memory. Error messages call it {@code name}. */
    public static InputFile of(String name, String text) {
        return new InputFile(name, text.getBytes(StandardCharsets.UTF_8), true, () -> TextInput.of(name, text));
    }

    /** Detects the kind from the content, which may be packed with gzip. */
    public static InputFile of(Path path) {
        ByteInput input = ByteInput.open(path);
        String name = input.name();
        boolean pipe = !Files.isRegularFile(path);
        byte[] head = head(input, pipe);
        if (pipe) {
            InputStream whole = new SequenceInputStream(new ByteArrayInputStream(head), input);
            return new InputFile(
                    name, head, head.length < HEAD_BYTES, () -> TextInput.of(ByteInput.of(name, whole, 0)));
        }
        input.close();
        return new InputFile(name, head, head.length < HEAD_BYTES, () -> TextInput.open(path));
    }

    /**
     * A read error is ignored here for a file. Its parser will meet it too, and may find an earlier mistake to report
     * first.
     */
    private static byte[] head(ByteInput input, boolean pipe) {
        byte[] head = new byte[HEAD_BYTES];
        int filled = 0;
        try {
            for (int count = 0; count >= 0 && filled < HEAD_BYTES; filled += Math.max(count, 0)) {
                count = input.read(head, filled, HEAD_BYTES - filled);
            }
        } catch (InputException e) {
            if (pipe) {
                throw e;
            }
        }
        return Arrays.copyOf(head, filled);
    }

    public String name() {
        return name;
    }

    public InputKind kind() {
        return kind;
    }

    /** The start of each of the first few lines, without comments and empty lines. */
    public List<String> firstLines() {
        return FileSignatures.firstLines(head, isWholeFile);
    }

    /** The whole content, from the start. A log of valgrind comes as a malloc trace, line for line. */
    public TextInput text() {
        return kind == InputKind.VALGRIND ? ValgrindLog.asMallocTrace(text.get()) : text.get();
    }
}
