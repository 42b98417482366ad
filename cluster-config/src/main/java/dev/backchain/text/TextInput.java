package dev.backchain.text;

import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The one place that opens text. It unpacks gzip, reads UTF-16, UTF-8 or else Windows-1252, ends lines at LF, CRLF or
 * CR, and turns tabs and unusual spaces into plain spaces. Every failure is an {@link InputException}.
 *
 * <p>Use either {@link #readLine()} or, where speed matters, {@link #read}; not both.
 */
public final class TextInput implements AutoCloseable {
    /** The error message for a line that is longer than the limit. */
    public static final String LINE_TOO_LONG =
            "the line is longer than the limit of " + Limits.MAX_LINE_BYTES + " bytes";

    private static final int TAB_WIDTH = 8;
    private static final int DOS_END_OF_FILE = 0x1a;
    private static final int ESCAPE = 0x1b;

    private final ByteInput file;
    private final InputStream bytes;
    private byte[] buffer = new byte[8192];
    private int position;
    private int limit;
    private boolean afterCarriageReturn;
    private long lineNumber;
    private boolean tabIndented;
    private boolean keepsTabs;

    private TextInput(ByteInput file) {
        this.file = file;
        byte[] head = file.peek();
        refuseOtherFormats(head);
        Charset wideCharset = Utf16Input.detect(head);
        bytes = wideCharset == null ? file : new Utf16Input(file, wideCharset);
    }

    /** Opens a file or a pipe. */
    public static TextInput open(Path path) {
        return of(ByteInput.open(path));
    }

    /** Reads a string. Error messages call it {@code name}. */
    public static TextInput of(String name, String text) {
        return of(name, text.getBytes(StandardCharsets.UTF_8));
    }

    /** Reads a file's content that is already in memory. */
    public static TextInput of(String name, byte[] content) {
        return of(ByteInput.of(name, new ByteArrayInputStream(content), content.length));
    }

    /** Reads an input that is already open, and closes it in the end. */
    public static TextInput of(ByteInput file) {
        try {
            return new TextInput(file);
        } catch (InputException e) {
            file.close();
            throw e;
        }
    }

    private void refuseOtherFormats(byte[] head) {
        String start = new String(head, StandardCharsets.ISO_8859_1);
        String[][] formats = {
            {"JAVA PROFILE ", "a heap dump"},
            {"PK\3\4", "a zip archive or an office document"},
            {"%PDF-", "a PDF document"},
            {"{\\rtf", "a rich text document"},
            {"\u00fd7zXZ", "packed with xz"},
            {"(\u00b5/\u00fd", "packed with zstd"},
            {"BZh91AY", "packed with bzip2"}
        };
        for (String[] format : formats) {
            if (start.startsWith(format[0])) {
                throw new InputException(name(), 1, "this file is " + format[1] + ", not plain text");
            }
        }
    }

    /** Stops turning tabs into spaces, for a format in which they separate columns. */
    public void keepTabs() {
        keepsTabs = true;
    }

    /** The name that error messages use. */
    public String name() {
        return file.name();
    }

    /** The number of the line last read, from 1. */
    public long lineNumber() {
        return lineNumber;
    }

    /** Whether a tab was among the leading spaces of the line last read. */
    public boolean wasTabIndented() {
        return tabIndented;
    }

    /** The file's size as stored, or 0 for a pipe. */
    public long sizeBytes() {
        return file.sizeBytes();
    }

    /** How much of {@link #sizeBytes()} has been read. */
    public long bytesRead() {
        return file.bytesRead();
    }

    /** A mistake on the line last read. */
    public InputException error(String cause) {
        return new InputException(name(), Math.max(lineNumber, 1), cause);
    }

    /**
     * Reads raw bytes, and returns their number, or -1 at the end. UTF-16 has been converted, so ASCII characters are
     * single bytes. The caller finds the line ends, and gives any line that is not plain ASCII to {@link #decode}.
     */
    public int read(byte[] into, int offset, int length) {
        try {
            return bytes.read(into, offset, length);
        } catch (IOException e) {
            throw ByteInput.failure(name(), e);
        }
    }

    /** The next line without its end, or null when there is none. */
    public @Nullable String readLine() {
        if (afterCarriageReturn && (position < limit || refill()) && buffer[position] == '\n') {
            position++;
        }
        afterCarriageReturn = false;
        if (position == limit && !refill()) {
            return null;
        }
        lineNumber++;
        int length = 0;
        while (position + length < limit || refill()) {
            byte next = buffer[position + length];
            if (next == '\n' || next == '\r') {
                afterCarriageReturn = next == '\r';
                break;
            }
            if (++length > Limits.MAX_LINE_BYTES) {
                throw error(next == 0 ? describeBinary(0) : LINE_TOO_LONG);
            }
        }
        int start = position;
        int indent = 0;
        while (indent < length && buffer[start + indent] == ' ') {
            indent++;
        }
        tabIndented = indent < length && buffer[start + indent] == '\t';
        position = Math.min(limit, position + length + 1);
        return decode(buffer, start, start + length, lineNumber);
    }

    private boolean refill() {
        if (position > 0) {
            System.arraycopy(buffer, position, buffer, 0, limit - position);
            limit -= position;
            position = 0;
        }
        if (limit == buffer.length) {
            buffer = Arrays.copyOf(buffer, 2 * limit);
        }
        int count = read(buffer, limit, buffer.length - limit);
        limit += Math.max(count, 0);
        return count > 0;
    }

    /** Decodes one line, and {@link #clean}s it. Throws if it holds a control byte that no text file has. */
    public String decode(byte[] line, int from, int to, long number) {
        boolean plain = true;
        for (int i = from; i < to; i++) {
            byte next = line[i];
            plain &= next >= ' ' || (next == '\t' && keepsTabs);
            if (next >= 0 && next < ' ' && !Character.isWhitespace(next) && next != DOS_END_OF_FILE) {
                throw new InputException(name(), number, describeBinary(next));
            }
        }
        if (plain) {
            return new String(line, from, to - from, StandardCharsets.ISO_8859_1);
        }
        try {
            ByteBuffer encoded = ByteBuffer.wrap(line, from, to - from);
            return clean(StandardCharsets.UTF_8.newDecoder().decode(encoded).toString(), keepsTabs);
        } catch (CharacterCodingException e) {
            return clean(new String(line, from, to - from, Charset.forName("windows-1252")), keepsTabs);
        }
    }

    private static String describeBinary(int control) {
        if (control == ESCAPE) {
            return "this line holds a terminal's escape code, as coloured output does; save it as plain text";
        }
        return "this is not a text file: it holds the control byte " + control;
    }

    /** Expands tabs, makes every kind of space a plain one, and leaves out byte-order marks and zero-width spaces. */
    public static String clean(String line) {
        return clean(line, false);
    }

    private static String clean(String line, boolean keepsTabs) {
        StringBuilder clean = new StringBuilder(line.length());
        for (int i = 0; i < line.length(); i++) {
            char next = line.charAt(i);
            if (next == '\t') {
                clean.append(keepsTabs ? "\t" : " ".repeat(TAB_WIDTH - clean.length() % TAB_WIDTH));
            } else if (Character.isWhitespace(next) || Character.isSpaceChar(next)) {
                clean.append(' ');
            } else if (next != 0xfeff && next != 0x200b && next != 0x2060 && next != DOS_END_OF_FILE) {
                clean.append(next);
            }
        }
        return clean.toString();
    }

    @Override
    public void close() {
        file.close();
    }
}
