package dev.backchain.text;

import dev.backchain.config.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * Turns UTF-16 and UTF-32 into UTF-8, so that the parsers can work on bytes. The JDK does the decoding, but has no
 * stream that encodes a reader's characters, and cannot detect UTF-16 without a byte-order mark.
 */
final class Utf16Input extends InputStream {
    private final String name;
    private final Charset charset;
    private final Reader reader;
    private final char[] chars = new char[8193];
    private ByteBuffer pending = ByteBuffer.allocate(0);

    Utf16Input(ByteInput source, Charset charset) {
        this.name = source.name();
        this.charset = charset;
        this.reader = new InputStreamReader(source, charset.newDecoder());
    }

    /** Returns the UTF-16 or UTF-32 charset of a file that starts with these bytes, or null for any other file. */
    static @Nullable Charset detect(byte[] head) {
        if (startsWith(head, 0xff, 0xfe, 0, 0)) {
            return Charset.forName("UTF-32LE");
        }
        if (startsWith(head, 0, 0, 0xfe, 0xff)) {
            return Charset.forName("UTF-32BE");
        }
        if (startsWith(head, 0xff, 0xfe)) {
            return StandardCharsets.UTF_16LE;
        }
        if (startsWith(head, 0xfe, 0xff)) {
            return StandardCharsets.UTF_16BE;
        }
        // There is no byte-order mark. In UTF-16 an ASCII character has one zero byte, and its position shows the byte
        // order.
        int lowFirst = 0;
        int highFirst = 0;
        for (int i = 0; i + 1 < head.length; i += 2) {
            if (head[i] == 0 && head[i + 1] == 0) {
                return null;
            }
            lowFirst += head[i + 1] == 0 && head[i] >= '\t' ? 1 : 0;
            highFirst += head[i] == 0 && head[i + 1] >= '\t' ? 1 : 0;
        }
        if (Math.max(lowFirst, highFirst) <= Math.max(2 * Math.min(lowFirst, highFirst), head.length / 128 + 1)) {
            return null;
        }
        return lowFirst > highFirst ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_16BE;
    }

    static boolean startsWith(byte[] head, int... prefix) {
        for (int i = 0; i < prefix.length; i++) {
            if (i >= head.length || head[i] != (byte) prefix[i]) {
                return false;
            }
        }
        return true;
    }

    @Override
    public int read() throws IOException {
        return pending.hasRemaining() || refill() ? pending.get() & 0xff : -1;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        if (!pending.hasRemaining() && !refill()) {
            return -1;
        }
        int count = Math.min(length, pending.remaining());
        pending.get(into, offset, count);
        return count;
    }

    private boolean refill() throws IOException {
        try {
            int count = reader.read(chars, 0, chars.length - 1);
            if (count < 0) {
                return false;
            }
            if (Character.isHighSurrogate(chars[count - 1])) {
                count += Math.max(0, reader.read(chars, count, 1));
            }
            pending = StandardCharsets.UTF_8.encode(CharBuffer.wrap(chars, 0, count));
            return true;
        } catch (CharacterCodingException e) {
            throw new InputException(name + ": the " + charset + " text is cut short or corrupt");
        }
    }
}
