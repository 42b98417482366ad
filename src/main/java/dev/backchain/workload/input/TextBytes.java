package dev.backchain.workload.input;

import dev.backchain.text.TextInput;
import java.io.InputStream;

/** Text as a stream for a library's parser. It has been unpacked, and UTF-16 has become UTF-8. */
public final class TextBytes extends InputStream {
    private final TextInput input;

    /** Closing the stream leaves {@code input} open. */
    public TextBytes(TextInput input) {
        this.input = input;
    }

    @Override
    public int read() {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] into, int offset, int length) {
        return length == 0 ? 0 : input.read(into, offset, length);
    }
}
